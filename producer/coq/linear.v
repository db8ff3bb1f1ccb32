(* The kernel's cutting-planes rule, as a checker that is proved sound. It searches for nothing. *)
Module Linear.
  Inductive polynomial : Set :=
    | number (n : Z) | atom (i : positive)
    | plus (p q : polynomial) | minus (p q : polynomial) | times (p q : polynomial).
  Inductive atoms : Set := no_atoms | node (here : Z) (even odd : atoms).

  Fixpoint find (v : atoms) (i : positive) : Z :=
    match v with
    | no_atoms => 0
    | node here even odd => match i with xH => here | xO j => find even j | xI j => find odd j end
    end.
  Fixpoint value (v : atoms) (p : polynomial) : Z :=
    match p with
    | number n => n
    | atom i => find v i
    | plus p q => add (value v p) (value v q)
    | minus p q => sub (value v p) (value v q)
    | times p q => mul (value v p) (value v q)
    end.
  Fixpoint for_ring (p : polynomial) : EnvRing.PExpr Z :=
    match p with
    | number n => EnvRing.PEc n
    | atom i => EnvRing.PEX i
    | plus p q => EnvRing.PEadd (for_ring p) (for_ring q)
    | minus p q => EnvRing.PEsub (for_ring p) (for_ring q)
    | times p q => EnvRing.PEmul (for_ring p) (for_ring q)
    end.
  Definition is_negative (p : polynomial) : bool :=
    match ZMicromega.normZ (for_ring p) with EnvRing.Pc n => n <? 0 | _ => false end.

  Inductive facts (v : atoms) : Set :=
    | no_facts
    | inequality (c : Z) (x y : polynomial) (h : le (value v x) (value v y)) (rest : facts v)
    | equation (c : Z) (x y : polynomial) (h : Eq Z (value v x) (value v y)) (rest : facts v).
  Fixpoint sum (v : atoms) (f : facts v) : polynomial :=
    match f with
    | no_facts _ => number 0
    | inequality _ c x y _ rest => plus (times (number (Z.max 0 c)) (minus y x)) (sum v rest)
    | equation _ c x y _ rest => plus (times (number c) (minus y x)) (sum v rest)
    end.
  Definition refutes (v : atoms) (c : Z) (a b : polynomial) (f : facts v) : bool :=
    is_negative (plus (times (number (Z.max 0 c)) (minus (minus a b) (number 1))) (sum v f)).

  Lemma negative v p : is_negative p = true -> value v p < 0.
  Proof.
    assert (same : value v p = ZMicromega.eval_expr (find v) (for_ring p)).
    { revert p. fix again 1. intros [n | i | p q | p q | p q]; cbn [value for_ring];
        try rewrite (again p), (again q); reflexivity. }
    unfold is_negative. rewrite same, ZMicromega.eval_pol_norm.
    destruct (ZMicromega.normZ (for_ring p)); try discriminate. apply Z.ltb_lt.
  Qed.

  Lemma sum_nonnegative v : forall f, 0 <= value v (sum v f).
  Proof.
    fix again 1. intros [| c x y h rest | c x y h rest]; cbn [sum value]; [lia | |];
      specialize (again rest); unfold le, add, sub, mul in *; [nia | destruct h; lia].
  Qed.

  Lemma rule v c a b f : refutes v c a b f = true -> le (value v a) (value v b).
  Proof.
    intro h. apply (negative v) in h. pose proof (sum_nonnegative v f).
    cbn [value] in h. unfold le, add, sub, mul in *. nia.
  Qed.
  Definition computed : true = true := eq_refl.
End Linear.
