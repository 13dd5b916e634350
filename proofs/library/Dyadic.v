(** * Exact arithmetic on numbers m 2^e, and on polynomials in them *)

From Extremal Require Import Definitions.

Record dyadic := Dyadic { mantissa : bigZ; exponent : Z }.
Definition val x := IZR (BigZ.to_Z (mantissa x)) * powerRZ 2 (exponent x).

Definition scaled m e := Dyadic (BigZ.of_Z m) e.
Definition integer m := scaled m 0.
Definition two_to e := scaled 1 e.
Definition d0 := integer 0.
Definition d1 := integer 1.
Definition shifted m k := BigZ.shiftl m (BigZ.of_Z k).
Definition dadd x y :=
  match (exponent x - exponent y)%Z with
  | Z0 => Dyadic (mantissa x + mantissa y) (exponent y)
  | Zpos k => Dyadic (shifted (mantissa x) (Zpos k) + mantissa y) (exponent y)
  | Zneg k => Dyadic (mantissa x + shifted (mantissa y) (Zpos k)) (exponent x)
  end.
Definition dmul x y := Dyadic (mantissa x * mantissa y) (exponent x + exponent y).
Definition dneg x := Dyadic (- mantissa x) (exponent x).
Definition dabs x := Dyadic (BigZ.abs (mantissa x)) (exponent x).
Definition is_positive x := BigZ.ltb 0 (mantissa x).
Declare Scope dyadic_scope.
Delimit Scope dyadic_scope with d.
Bind Scope dyadic_scope with dyadic.
Infix "+" := dadd : dyadic_scope.
Infix "*" := dmul : dyadic_scope.
Notation "x - y" := (dadd x (dneg y)) : dyadic_scope.
Definition less x y := is_positive (y - x).
Definition at_most x y := negb (less y x).
Definition dmax x y := if less x y then y else x.
Fixpoint dpow x k := match k with O => d1 | S k => (x * dpow x k)%d end.

(** Rounding to a multiple of 2^-bits. *)
Definition down bits x := Dyadic (shifted (mantissa x) (exponent x + bits)) (- bits).
Definition upward bits x := let y := down bits x in Dyadic (mantissa y + 1) (exponent y).

(** Guesses. Nothing is assumed of them: their results are checked, or their errors counted. *)
Definition divide bits x y :=
  Dyadic (shifted (mantissa x) (exponent x - exponent y + bits) / mantissa y) (- bits).
Definition divide_exactly x y := Dyadic (mantissa x / mantissa y) (exponent x - exponent y).
Definition root_above bits x :=
  let r := Dyadic (BigZ.sqrt (mantissa (down (2 * bits) x)) + 1) (- bits) in
  dabs (if at_most x (r * r) then r else x + d1).

Lemma two_pos e : 0 < powerRZ 2 e.
Proof. apply powerRZ_lt; lra. Qed.
Lemma two_add a b : powerRZ 2 (a + b) = powerRZ 2 a * powerRZ 2 b.
Proof. apply powerRZ_add; lra. Qed.
Lemma two_integer k : (0 <= k)%Z -> IZR (2 ^ k) = powerRZ 2 k.
Proof. destruct k; [easy | intros _; apply Zpower_pos_powerRZ | easy]. Qed.
Lemma shifted_left m k :
  (0 <= k)%Z -> IZR (BigZ.to_Z (shifted m k)) = IZR (BigZ.to_Z m) * powerRZ 2 k.
Proof.
  intros H. unfold shifted.
  now rewrite BigZ.spec_shiftl, BigZ.spec_of_Z, Z.shiftl_mul_pow2, mult_IZR, two_integer.
Qed.

Lemma val_scaled m e : val (scaled m e) = IZR m * powerRZ 2 e.
Proof. unfold val, scaled; cbn [mantissa exponent]. now rewrite BigZ.spec_of_Z. Qed.
Lemma val_integer m : val (integer m) = IZR m.
Proof. unfold integer. rewrite val_scaled. apply Rmult_1_r. Qed.
Lemma val_two_to e : val (two_to e) = powerRZ 2 e.
Proof. unfold two_to. rewrite val_scaled. apply Rmult_1_l. Qed.
Lemma val_0 : val d0 = 0. Proof. apply val_integer. Qed.
Lemma val_1 : val d1 = 1. Proof. apply val_integer. Qed.
Lemma val_add x y : val (x + y) = val x + val y.
Proof.
  destruct x as [m e], y as [n f]. unfold dadd, val; cbn [mantissa exponent].
  destruct (e - f)%Z as [|k|k] eqn:E; cbn [mantissa exponent];
    rewrite BigZ.spec_add, plus_IZR, ?shifted_left by easy.
  - replace e with f by lia. ring.
  - replace e with (Zpos k + f)%Z by lia. rewrite two_add. ring.
  - replace f with (Zpos k + e)%Z by lia. rewrite two_add. ring.
Qed.
Lemma val_mul x y : val (x * y) = val x * val y.
Proof.
  unfold val, dmul; cbn [mantissa exponent]. rewrite BigZ.spec_mul, mult_IZR, two_add. ring.
Qed.
Lemma val_neg x : val (dneg x) = - val x.
Proof. unfold val, dneg; cbn [mantissa exponent]. rewrite BigZ.spec_opp, opp_IZR. ring. Qed.
Lemma val_abs x : val (dabs x) = Rabs (val x).
Proof.
  unfold val, dabs; cbn [mantissa exponent].
  now rewrite BigZ.spec_abs, abs_IZR, Rabs_mult, (Rabs_pos_eq _ (Rlt_le _ _ (two_pos _))).
Qed.
Lemma val_pow x k : val (dpow x k) = val x ^ k.
Proof. induction k; cbn [dpow pow]; [apply val_1 | now rewrite val_mul, IHk]. Qed.

(** Turns the arithmetic of dyadic numbers into that of real ones. *)
Ltac values :=
  repeat match goal with
  | |- context [val (dadd ?x ?y)] => rewrite (val_add x y)
  | |- context [val (dmul ?x ?y)] => rewrite (val_mul x y)
  | |- context [val (dneg ?x)] => rewrite (val_neg x)
  | |- context [val (dabs ?x)] => rewrite (val_abs x)
  | |- context [val (dpow ?x ?k)] => rewrite (val_pow x k)
  | |- context [val (integer ?m)] => rewrite (val_integer m)
  | |- context [val d0] => rewrite val_0
  | |- context [val d1] => rewrite val_1
  end.

Lemma positive_spec x : if is_positive x then 0 < val x else val x <= 0.
Proof.
  unfold is_positive, val. rewrite BigZ.spec_ltb. assert (P := two_pos (exponent x)).
  destruct (Z.ltb_spec (BigZ.to_Z 0) (BigZ.to_Z (mantissa x))) as [H|H];
    [apply IZR_lt in H | apply IZR_le in H]; change (IZR (BigZ.to_Z 0)) with 0 in H; nra.
Qed.
Lemma less_spec x y : if less x y then val x < val y else val y <= val x.
Proof. generalize (positive_spec (y - x)). unfold less. values. destruct is_positive; lra. Qed.
Lemma less_true x y : less x y = true -> val x < val y.
Proof. generalize (less_spec x y). now destruct less. Qed.
Lemma at_most_true x y : at_most x y = true -> val x <= val y.
Proof. generalize (less_spec y x). unfold at_most. now destruct less. Qed.
Lemma dmax_spec x y : val x <= val (dmax x y) /\ val y <= val (dmax x y).
Proof. generalize (less_spec x y). unfold dmax. destruct less; lra. Qed.

Lemma down_spec bits x : val (down bits x) <= val x <= val (down bits x) + val (two_to (- bits)).
Proof.
  rewrite val_two_to. destruct x as [m e]. unfold val, down; cbn [mantissa exponent].
  replace (powerRZ 2 e) with (powerRZ 2 (e + bits) * powerRZ 2 (- bits))
    by (rewrite <- two_add; f_equal; lia).
  generalize (e + bits)%Z (two_pos (- bits)). intros k P.
  enough (IZR (BigZ.to_Z (shifted m k)) <= IZR (BigZ.to_Z m) * powerRZ 2 k
          <= IZR (BigZ.to_Z (shifted m k)) + 1) by nra.
  destruct (Z_le_gt_dec 0 k); [rewrite shifted_left by easy; lra |].
  unfold shifted. rewrite BigZ.spec_shiftl, BigZ.spec_of_Z, Z.shiftl_div_pow2 by lia.
  assert (D : (0 < 2 ^ (- k))%Z) by (apply Z.pow_pos_nonneg; lia).
  assert (I : IZR (2 ^ (- k)) * powerRZ 2 k = 1)
    by now rewrite two_integer, <- two_add, Z.add_opp_diag_l by lia.
  destruct (Z.mod_pos_bound (BigZ.to_Z m) _ D) as [A%IZR_le B%IZR_lt].
  rewrite (Z.div_mod (BigZ.to_Z m) (2 ^ (- k))) at 2 3 by lia. rewrite plus_IZR, mult_IZR.
  rewrite Rmult_plus_distr_r, (Rmult_comm (IZR (2 ^ (- k)))), Rmult_assoc, I.
  generalize (two_pos k). nra.
Qed.
Lemma upward_spec bits x : val x <= val (upward bits x).
Proof.
  eapply Rle_trans; [apply (down_spec bits) |]. rewrite val_two_to.
  unfold upward, val; cbn [mantissa exponent down]. rewrite BigZ.spec_add, plus_IZR.
  change (IZR (BigZ.to_Z 1)) with 1. lra.
Qed.
Lemma root_above_spec bits x y : y * y <= val x -> Rabs y <= val (root_above bits x).
Proof.
  intros H. unfold root_above. values. apply Rsqr_le_abs_0. unfold Rsqr.
  destruct at_most eqn:E; [apply at_most_true in E; rewrite val_mul in E; lra | values; nra].
Qed.

(** ** Polynomials, lowest power first

    A polynomial acts on a sequence f as a polynomial in the shift:
    [dot p f j] = p0 f(j) + p1 f(j+1) + ... The sequence will be x(t), x'(t), x''(t), ... *)
Fixpoint combination {A} (v : A -> R) (p : list A) (f : nat -> R) j :=
  match p with [] => 0 | a :: p => v a * f j + combination v p f (S j) end.
Fixpoint total {A} (v : A -> R) (p : list A) :=
  match p with [] => 0 | a :: p => v a + total v p end.
Notation dot := (combination val).
Notation poly := (list dyadic).

Section Combination.
Context {A : Type} (v : A -> R).
Lemma combination_ext p f g j k :
  (forall i, (i < length p)%nat -> f (j + i)%nat = g (k + i)%nat) ->
  combination v p f j = combination v p g k.
Proof.
  revert j k. induction p as [|a p IH]; intros j k H; cbn in *; [easy |]. f_equal.
  - f_equal. rewrite <- (Nat.add_0_r j), <- (Nat.add_0_r k). apply H. lia.
  - apply IH. intros i L. rewrite !Nat.add_succ_comm. apply H. lia.
Qed.
Lemma combination_same p f g j : (forall i, f i = g i) -> combination v p f j = combination v p g j.
Proof. intros H. now apply combination_ext. Qed.
Lemma combination_linear p a f g j :
  combination v p (fun i => a * f i + g i) j = a * combination v p f j + combination v p g j.
Proof. revert j. induction p; intros j; cbn; rewrite ?IHp; ring. Qed.
Lemma combination_zero p f j : (forall i, f i = 0) -> combination v p f j = 0.
Proof. intros H. revert j. induction p; intros j; cbn; rewrite ?IHp, ?H; ring. Qed.
Lemma combination_app p q f j :
  combination v (p ++ q) f j = combination v p f j + combination v q f (length p + j).
Proof. revert j. induction p; intros j; cbn; rewrite ?IHp, ?Nat.add_succ_r; ring. Qed.
Lemma total_pos p : 0 <= total (fun a => Rabs (v a)) p.
Proof. induction p as [|a p]; cbn; [| generalize (Rabs_pos (v a))]; lra. Qed.
Lemma combination_bound p f j B : (forall i, (i < length p)%nat -> Rabs (f (j + i)%nat) <= B) ->
  Rabs (combination v p f j) <= total (fun a => Rabs (v a)) p * B.
Proof.
  revert j. induction p as [|a p IH]; intros j H; cbn in *; [rewrite Rabs_R0; lra |].
  eapply Rle_trans; [apply Rabs_triang |]. rewrite Rabs_mult, Rmult_plus_distr_r.
  apply Rplus_le_compat.
  - apply Rmult_le_compat_l; [apply Rabs_pos |]. rewrite <- (Nat.add_0_r j). apply H. lia.
  - apply IH. intros i L. rewrite Nat.add_succ_comm. apply H. lia.
Qed.
End Combination.

Fixpoint padd p q :=
  match p, q with [], _ => q | _, [] => p | a :: p, b :: q => (a + b)%d :: padd p q end.
Definition pscale c p := map (dmul c) p.
Definition psub p q := padd p (map dneg q).
Fixpoint pmul p q :=
  match p with [] => [] | [a] => pscale a q | a :: p => padd (pscale a q) (d0 :: pmul p q) end.
Definition pshift k p := repeat d0 k ++ p.
Fixpoint dsum {A} (v : A -> dyadic) p := match p with [] => d0 | a :: p => (v a + dsum v p)%d end.
Definition size := dsum dabs.
Definition is_zero p := at_most (size p) d0.
Fixpoint inner p q := match p, q with a :: p, b :: q => (a * b + inner p q)%d | _, _ => d0 end.

Lemma dot_add p q f j : dot (padd p q) f j = dot p f j + dot q f j.
Proof.
  revert q j. induction p; intros [|b q] j; cbn [padd combination]; rewrite ?IHp; values; ring.
Qed.
Lemma dot_scale c p f j : dot (pscale c p) f j = val c * dot p f j.
Proof.
  revert j. unfold pscale. induction p; intros j; cbn [map combination]; rewrite ?IHp; values; ring.
Qed.
Lemma dot_sub p q f j : dot (psub p q) f j = dot p f j - dot q f j.
Proof.
  unfold psub. rewrite dot_add. apply Rplus_eq_compat_l.
  revert j. induction q; intros j; cbn [map combination]; rewrite ?IHq; values; ring.
Qed.
Lemma dot_mul p q f j : dot (pmul p q) f j = dot p (dot q f) j.
Proof.
  revert j. induction p as [|a [|b p] IH]; intros j; [easy | cbn; rewrite dot_scale; ring |].
  change (pmul (a :: b :: p) q) with (padd (pscale a q) (d0 :: pmul (b :: p) q)).
  rewrite dot_add, dot_scale. cbn [combination]. rewrite IH, val_0. cbn [combination]. ring.
Qed.
Lemma dot_shift k p f j : dot (pshift k p) f j = dot p f (k + j).
Proof.
  revert j. unfold pshift. induction k; intros j; [easy |]. cbn [repeat app combination].
  rewrite IHk, val_0, Nat.add_succ_comm. ring.
Qed.
Lemma dot_swap p q f j : dot p (dot q f) j = dot q (dot p f) j.
Proof.
  revert j. induction p as [|a p IH]; intros j; cbn [combination].
  - now rewrite combination_zero.
  - rewrite combination_linear, IH. f_equal. now apply combination_ext.
Qed.
Lemma dot_integers p f j : dot (map integer p) f j = combination IZR p f j.
Proof. revert j. induction p; intros j; cbn [map combination]; now rewrite ?IHp, ?val_integer. Qed.
Lemma val_size p : val (size p) = total (fun a => Rabs (val a)) p.
Proof. unfold size. induction p; cbn [dsum total]; values; congruence. Qed.
Lemma dot_bound p f j B : (forall i, Rabs (f i) <= B) -> Rabs (dot p f j) <= val (size p) * B.
Proof. intros H. rewrite val_size. now apply combination_bound. Qed.
Lemma dot_is_zero p f j : is_zero p = true -> dot p f j = 0.
Proof.
  intros H%at_most_true. rewrite val_size, val_0 in H. revert j.
  induction p as [|a p IH]; intros j; cbn in *; [easy |].
  assert (P := total_pos val p). assert (Q := Rabs_pos (val a)).
  rewrite IH, (Rabs_eq_0 (val a)); lra.
Qed.

(** The entries of v are within e of f(j), f(j+1), ... *)
Fixpoint within e v (f : nat -> R) j :=
  match v with [] => True | a :: v => Rabs (f j - val a) <= e /\ within e v f (S j) end.

Lemma inner_spec e p v f j : (length p <= length v)%nat -> within e v f j ->
  Rabs (dot p f j - val (inner p v)) <= val (size p) * e.
Proof.
  revert v j. unfold size. induction p as [|a p IH]; intros [|b v] j L H;
    cbn [inner combination dsum length within] in *; values; try (apply Rabs_le; lra); [lia |].
  replace (_ - _) with (val a * (f j - val b) + (dot p f (S j) - val (inner p v))) by ring.
  eapply Rle_trans; [apply Rabs_triang |]. rewrite Rabs_mult, Rmult_plus_distr_r.
  apply Rplus_le_compat; [apply Rmult_le_compat_l; [apply Rabs_pos | easy] | apply IH;
    [lia | easy]].
Qed.

(** Long division by q, of degree n: the remainder, and what inexact quotients leave above it. *)
Fixpoint remainder (quotient : dyadic -> dyadic -> dyadic) q n p : poly * poly :=
  match p with
  | [] => ([], [])
  | a :: p =>
      let (low, high) := remainder quotient q n p in
      let r := match skipn n (a :: low) with
               | [] => a :: low
               | top :: _ => psub (a :: low) (pscale (quotient top (last q d1)) q)
               end in
      (firstn n r, padd (skipn n r) (d0 :: high))
  end.

Lemma dot_split n p f j : dot p f j = dot (firstn n p) f j + dot (skipn n p) f (n + j).
Proof.
  revert p j. induction n; intros [|a p] j; cbn; try ring. rewrite IHn, Nat.add_succ_r. ring.
Qed.
Lemma remainder_spec quotient q n p : let (low, high) := remainder quotient q n p in
  (length low <= n)%nat /\
  forall f j, (forall i, dot q f i = 0) -> dot p f j = dot low f j + dot high f (n + j).
Proof.
  induction p as [|a p IH]; cbn [remainder]; [split; [apply Nat.le_0_l | intros; cbn; ring] |].
  destruct remainder as [low high]. split; [apply firstn_le_length |]. intros f j H.
  rewrite dot_add, <- Rplus_assoc, <- dot_split. cbn [combination].
  rewrite (proj2 IH f _ H), val_0, Nat.add_succ_r.
  destruct skipn; rewrite ?dot_sub, ?dot_scale, ?H; cbn [combination]; ring.
Qed.
