From Coq Require Import ZArith Lia.
From Coq Require EnvRing ZMicromega.
Set Warnings "-notation-overridden,-non-recursive".
Unset Elimination Schemes.
Unset Auto Template Polymorphism.
Open Scope Z_scope.

(* The kernel's sort Type is one universe of Coq's. *)
Universe data.
Notation Type0 := Type@{data}.

Definition le : Z -> Z -> Prop := Z.le.
Definition add : Z -> Z -> Z := Z.add.
Definition sub : Z -> Z -> Z := Z.sub.
Definition mul : Z -> Z -> Z := Z.mul.
Definition div : Z -> Z -> Z := Z.div.
Definition mod_ : Z -> Z -> Z := Z.modulo.
Definition land : Z -> Z -> Z := Z.land.
Definition ifle (A : Type0) (a b : Z) (x y : A) : A := if a <=? b then x else y.

(* Strategy only says what to unfold first. It follows the kernel, and cannot change a verdict. *)
Strategy 2000000 [ifle].
Strategy 3000000 [le add sub mul div mod_ land].
