(* The notation of the policy text. *)
Notation "a + b" := (add a b) : Z_scope.
Notation "a - b" := (sub a b) : Z_scope.
Notation "a * b" := (mul a b) : Z_scope.
Notation "a / b" := (div a b) : Z_scope.
Notation "a 'mod' b" := (mod_ a b) : Z_scope.
Notation "a <= b" := (le a b) : Z_scope.
Notation "a < b" := (le (add a 1) b) : Z_scope.
Notation "a = b" := (Eq Z a b) : type_scope.
Notation "A /\ B" := (And A B) : type_scope.
Notation "A \/ B" := (Or A B) : type_scope.
Notation "'exists' x .. y , P" := (Exists _ (fun x => .. (Exists _ (fun y => P)) ..)) : type_scope.
Notation "'If' a <= b 'return' T 'then' x 'else' y" := (ifle T a b x y)
  (at level 200, a at level 69, b at level 69, only parsing).
Notation "'If' a < b 'return' T 'then' x 'else' y" := (ifle T (add a 1) b x y)
  (at level 200, a at level 69, b at level 69, only parsing).
Notation "'Match' e 'With' cases" := (cases e) (at level 200, only parsing).

(* A proof for each axiom of the kernel, used where the policy text states it. *)
Lemma Eq_of_eq (A : Type0) (a b : A) : Logic.eq a b -> Eq A a b.
Proof. intros []. apply refl. Qed.
Ltac in_Z := unfold le, add, sub, mul, div, mod_, land, ifle in *.
Ltac prove_le_total a b :=
  destruct (Z_le_gt_dec a b); [apply left | apply right]; in_Z; lia.
Ltac prove_le_antisymmetric a b := intros; apply Eq_of_eq; in_Z; lia.
Ltac prove_one_positive := intro; exfalso; in_Z; lia.
Ltac prove_mul_nonnegative a b := apply Z.mul_nonneg_nonneg.
Ltac prove_strong_induction P :=
  let step := fresh in
  intro step; apply (well_founded_ind (Z.lt_wf 0));
  intros ? below; apply step; intros; apply below; in_Z; lia.
Ltac prove_division a b :=
  intro; pose proof (Z.div_mod a b); pose proof (Z.mod_pos_bound a b);
  repeat apply both; try apply Eq_of_eq; in_Z; lia.
Ltac prove_ifle_then A a b x y :=
  intro; in_Z; destruct (Z.leb_spec a b); first [apply refl | exfalso; lia].
Ltac prove_ifle_else := prove_ifle_then.
Ltac prove_land_zero b := apply refl.
Ltac prove_land_halves a b :=
  apply Eq_of_eq; in_Z;
  rewrite <- !Z.div2_div, !Z.div2_spec, <- Z.shiftr_land, <- Z.div2_spec, <- !Z.bit0_mod;
  rewrite (Z.div2_odd (Z.land a b)) at 1; rewrite <- Z.bit0_odd, Z.land_spec;
  destruct (Z.testbit a 0), (Z.testbit b 0); reflexivity.
