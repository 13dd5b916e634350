(** * Continuous time: a solution exists, and the checker applies to every solution *)

From Extremal Require Import Definitions Dyadic Flow Search Checker.

Definition has_rate (f f' : R -> R) := forall t, is_derive f t (f' t).

Lemma mean_value_theorem f f' t u : has_rate f f' -> t <= u ->
  exists s, t <= s <= u /\ f u - f t = f' s * (u - t).
Proof.
  intros H L. destruct (MVT_gen f t u f') as (s & I & E); [intros; apply H | |].
  - intros s _. apply continuity_pt_filterlim, (ex_derive_continuous f). eexists. apply H.
  - rewrite Rmin_left, Rmax_right in I by easy. now exists s.
Qed.

Definition derivation : calculus continuous_time.
Proof.
  refine (Build_calculus continuous_time has_rate 0 eq_refl _ _ _ _ _ _ _); cbn.
  - intros. lra.
  - intros f f' g g' H E E' t. rewrite <- E'. now apply is_derive_ext with f.
  - intros f f' g' A B t. rewrite <- (is_derive_unique _ _ _ (A t)). apply is_derive_unique, B.
  - intros c t. apply (is_derive_const c).
  - intros a f f' g g' A B t. apply (is_derive_plus (fun t => a * f t) g); [| apply B].
    apply is_derive_scal, A.
  - intros f f' H t. replace (2 * _ * _) with (f' t * f t + f t * f' t) by field.
    apply (is_derive_mult f f); [apply H .. | apply Rmult_comm].
  - intros f f' t u B H L A. destruct (mean_value_theorem f f' t u H L) as (s & I%A & ->). nra.
Defined.

(** Each term of X is 1 / rho times the derivative of the one before. *)
Definition tower rho (X : R -> nat -> R) :=
  forall j, has_rate (fun t => X t j) (fun t => rho * X t (S j)).

Lemma flows_tower a rho X : val a = 0 -> flows derivation [a; rho] X <-> tower (val rho) X.
Proof.
  intros A. split; intros H j; apply (rate_ext _ derivation _ _ _ _ (H j)); try easy;
    intros t; cbn [combination]; rewrite A; ring.
Qed.

Lemma tower_derivative rho X j k : tower rho X ->
  forall t, Derive_n (fun t => X t j) k t = rho ^ k * X t (k + j)%nat /\
    ex_derive_n (fun t => X t j) k t.
Proof.
  intros H. induction k as [|k IH]; intros t; cbn; [split; [ring | easy] |].
  assert (D : is_derive (Derive_n (fun t => X t j) k) t (rho ^ k * (rho * X t (S (k + j))))).
  { eapply is_derive_ext; [intros u; symmetry; apply IH | apply is_derive_scal, H]. }
  split; [rewrite (is_derive_unique _ _ _ D); ring | eexists; apply D].
Qed.

Lemma taylor rho X j m t h : tower rho X -> 0 < h -> exists s, t < s < t + h /\
  X (t + h) j = sum_f_R0 (fun i => (rho * h) ^ i / INR (fact i) * X t (i + j)%nat) m
                + (rho * h) ^ S m / INR (fact (S m)) * X s (S m + j)%nat.
Proof.
  intros H P. destruct (Taylor_Lagrange (fun t => X t j) m t (t + h)) as (s & I & E); [lra | |].
  { intros. now apply (tower_derivative rho). }
  exists s. split; [easy |]. rewrite E. replace (t + h - t) with h by ring.
  f_equal; [apply sum_eq; intros i _ |];
    rewrite (proj1 (tower_derivative rho X j _ H _)), Rpow_mult_distr; unfold Rdiv; ring.
Qed.

(** Taylor's polynomial of degree m, times m!; and m!. *)
Fixpoint taylor_polynomial x m :=
  match m with
  | O => ([d1], d1)
  | S k => let (p, f) := taylor_polynomial x k in let a := integer (Z.of_nat m) in
           (pscale a p ++ [dpow x m], (a * f)%d)
  end.

Lemma taylor_polynomial_spec x m : let (p, f) := taylor_polynomial x m in
  val f = INR (fact m) /\ length p = S m /\ forall g j,
  dot p g j = val f * sum_f_R0 (fun i => val x ^ i / INR (fact i) * g (i + j)%nat) m.
Proof.
  induction m as [|m IH]; cbn [taylor_polynomial].
  { repeat split; intros; cbn [combination]; values; cbn; field. }
  destruct taylor_polynomial as [p f], IH as (F & L & E).
  assert (F' : val (integer (Z.of_nat (S m)) * f) = INR (fact (S m))).
  { values. now rewrite <- INR_IZR_INZ, F, <- mult_INR. }
  assert (L' : length (pscale (integer (Z.of_nat (S m))) p) = S m)
    by now unfold pscale; rewrite map_length.
  repeat split; [easy | rewrite app_length, L'; cbn; lia |]. intros g j.
  rewrite combination_app, dot_scale, E, L', <- Rmult_assoc, <- val_mul, F'.
  cbn [combination sum_f_R0].
  values. field. apply INR_fact_neq_0.
Qed.

Definition taylor_step : stepper := fun c =>
  let h := two_to (- speed c - depth c) in let x := (two_to (speed c) * h)%d in
  let (p, f) := taylor_polynomial x (first_terms c) in
  let r := divide (bits c + 8 * Z.of_nat (first_terms c)) d1 f in
  (h, pscale r p, (dabs (d1 - r * f) + dabs r * dpow x (S (first_terms c)))%d).

Lemma bounded_together (W : R -> nat -> R) n b : tower 1 W ->
  exists M, 0 <= M /\ forall j t, (j < n)%nat -> 0 <= t <= b -> Rabs (W t j) <= M.
Proof.
  intros H. induction n as [|n (M & P & IH)]; [exists 0; split; [lra | lia] |].
  destruct (bounded_continuity (fun t => W t n) 0 b) as [B HB].
  { intros t _. apply (ex_derive_continuous (fun t => W t n)). eexists. apply H. }
  exists (Rmax M B). split; [now apply Rle_trans with (2 := Rmax_l _ _) |]. intros j t L I.
  destruct (Nat.eq_dec j n) as [->|].
  - apply Rle_trans with (2 := Rmax_r _ _), Rlt_le, (HB t I).
  - apply Rle_trans with (2 := Rmax_l _ _), IH; [lia | easy].
Qed.

(** All derivatives vanish at 0 and grow at most geometrically, so Taylor's remainder tends to 0. *)
Lemma solution_from_rest W low lead : tower 1 W -> 0 < val lead ->
  (forall t j, dot (low ++ [lead]) (W t) j = 0) -> (forall j, (j < length low)%nat -> W 0 j = 0) ->
  forall t j, 0 <= t -> W t j = 0.
Proof.
  intros H L E Z t j P. set (S := total (fun a => Rabs (val a)) low). set (r := 1 + S / val lead).
  assert (R : 1 <= r) by (generalize (Rdiv_le_0_compat S _ (total_pos _ _) L); unfold r; lra).
  assert (G : forall s M, 0 <= M -> (forall j, (j < length low)%nat -> Rabs (W s j) <= M) ->
              forall j, Rabs (W s j) <= M * r * r ^ j).
  { intros s M PM B. apply (growth _ _ _ _ PM R B). intros i B' I.
    apply (recurrence_bound val _ _ _ _ _ _ L); [lra | fold S; unfold r; field_simplify; lra |].
    generalize (E s i). rewrite combination_app. cbn [combination]. lra. }
  assert (Z' : forall j, W 0 j = 0).
  { intros i. lapply (G 0 0 (Rle_refl 0)); [intros B; specialize (B i); apply Rabs_le_between in B;
      lra |].
    intros k ->%Z. rewrite Rabs_R0. lra. }
  destruct P as [P | <-]; [| easy]. destruct (bounded_together W (length low) t H) as (M & PM & B).
  apply Rabs_eq_0, Rle_antisym; [| apply Rabs_pos].
  assert (Lim := cv_speed_pow_fact (r * t)). apply is_lim_seq_Reals, is_lim_seq_incr_1 in Lim.
  apply (is_lim_seq_scal_l _ (M * r * r ^ j)) in Lim. cbn [Rbar_mult Rbar_mult'] in Lim.
  rewrite Rmult_0_r in Lim. refine (is_lim_seq_le _ _ _ _ _ (is_lim_seq_const (Rabs (W t j))) Lim).
  intros m. destruct (taylor 1 W j m 0 t H P) as (s & I & T). rewrite Rplus_0_l in *.
  rewrite T, sum_eq_R0, Rplus_0_l, Rmult_1_l, Rabs_mult by (intros; rewrite Z'; ring).
  assert (Q := Rdiv_le_0_compat _ _ (pow_le t (Datatypes.S m) (Rlt_le _ _ P))
                 (INR_fact_lt_0 (Datatypes.S m))).
  rewrite (Rabs_pos_eq _ Q). eapply Rle_trans; [apply Rmult_le_compat_l, (G s M PM); [easy |] |].
  - intros i K. apply B; [easy | lra].
  - rewrite pow_add, Rpow_mult_distr. apply Req_le. unfold Rdiv. ring.
Qed.

Lemma derivation_suits : suits derivation d0 taylor_step.
Proof.
  assert (N : val (dneg d0) = 0) by (values; ring). split.
  - apply val_0.
  - intros W low lead H%flows_tower; [| easy]. rewrite val_1 in H. now apply solution_from_rest.
  - cbn. intros t [F | ->]; [lra | now exists 0%nat].
  - intros c X M t H%flows_tower B P; [| apply val_0]. unfold taylor_step. cbn in t, B, P.
    set (h := two_to (_ - _)). set (x := (_ * h)%d). set (m := first_terms c).
    assert (Two : forall e, 0 < val (two_to e)) by (intros; rewrite val_two_to; apply two_pos).
    generalize (taylor_polynomial_spec x m). destruct taylor_polynomial as [p f].
    intros (F & _ & E). generalize (divide (bits c + 8 * Z.of_nat m) d1 f). intros r.
    split; [apply Two |]. exists (t + val h). split; [easy |]. intros j.
    destruct (taylor _ X j m t (val h) H (Two _)) as (s & I & T). rewrite <- val_mul in T.
    fold x in T.
    assert (Px : 0 < val x ^ S m)
      by (apply pow_lt; unfold x; values; apply Rmult_lt_0_compat; apply Two).
    set (rest := val f / INR (fact (S m))).
    assert (Rest : 0 <= rest <= 1).
    { unfold rest. rewrite F. split; [apply Rdiv_le_0_compat;
        [apply pos_INR | apply INR_fact_lt_0] |].
      apply (Rdiv_le_1 _ _ (INR_fact_lt_0 _)), le_INR, fact_le. lia. }
    clearbody x. rewrite dot_scale, E. values.
    replace (_ - _) with ((1 + - (val r * val f)) * X (t + val h) j
                          + val r * val x ^ S m * (rest * X s (S m + j)%nat))
      by (rewrite T; unfold rest, Rdiv; ring).
    eapply Rle_trans; [apply Rabs_triang |].
    rewrite 3 Rabs_mult, (Rabs_pos_eq (_ ^ _)), Rmult_plus_distr_r by lra.
    apply Rplus_le_compat; apply Rmult_le_compat_l; [apply Rabs_pos | apply B; lra | |].
    + apply Rmult_le_pos; [apply Rabs_pos | lra].
    + lapply (B s (S m + j)%nat); [intros A%Rabs_le_between; apply Rabs_le; nra | lra].
Qed.

(** ** The equation x^(n) + a(n-1) x^(n-1) + ... + a0 x = u, from the initial values c *)

Definition derivatives x t j := Derive_n x j t.
Definition solves_ode (a : list R) u (c : list R) x :=
  (forall k t, (k <= length a)%nat -> ex_derive_n x k t) /\
  (forall t, Derive_n x (length a) t + combination same a (derivatives x t) 0 = u) /\
  agree same c (derivatives x 0) 0.

Lemma combination_rate (a : list R) (W : R -> nat -> R) : forall j,
  (forall i, (i < length a + j)%nat -> has_rate (fun t => W t i) (fun t => W t (S i))) ->
  has_rate (fun t => combination same a (W t) j) (fun t => combination same a (W t) (S j)).
Proof.
  induction a as [|b a IH]; intros j H; cbn [combination length] in *;
    [apply (rate_constant _ derivation) | apply (rate_linear _ derivation)].
  - apply H. lia.
  - apply IH. intros i L. apply H. lia.
Qed.

(** The equation gives each further derivative from those before it. *)
Lemma solution_is_smooth a u c x : solves_ode a u c x -> tower 1 (derivatives x).
Proof.
  intros (D & E & _). set (W := derivatives x). set (n := length a) in *.
  enough (H : forall j, (forall i, (i < n + j)%nat ->
    has_rate (fun t => W t i) (fun t => W t (S i)))
              /\ exists v, forall t, W t (n + j)%nat = -1 * combination same a (W t) j + v).
  { intros j t. rewrite Rmult_1_l. apply (proj1 (H (S j))). lia. }
  induction j as [|j (A & v & B)].
  - split; [intros i L t; apply Derive_correct, (D (S i)); lia |].
    exists u. intros t. rewrite Nat.add_0_r, <- (E t). unfold W at 1, derivatives at 1. fold W.
    ring.
  - assert (R : has_rate (fun t => W t (n + j)%nat)
                  (fun t => -1 * combination same a (W t) (S j) + 0)).
    { eapply (rate_ext _ derivation); [| intros t; symmetry; apply B | easy].
      apply rate_linear; [now apply combination_rate | apply rate_constant]. }
    rewrite Nat.add_succ_r. split; [| exists 0; intros t; apply is_derive_unique, R].
    intros i L. destruct (Nat.eq_dec i (n + j)) as [->|]; [| apply A; lia].
    intros t. apply Derive_correct. eexists. apply R.
Qed.

Theorem checked_ode P c claims a u initial x forcing e : solves_ode a u initial x ->
  describes P (derivatives x) 0 forcing e -> check d0 taylor_step P c claims = true ->
  List.Forall (holds continuous_time (derivatives e)) claims.
Proof.
  intros S%solution_is_smooth D K. assert (N : val (dneg d0) = 0) by (values; ring).
  assert (F : flows derivation (rate_operator d0) (derivatives x))
    by now apply flows_tower; [| rewrite val_1].
  refine (checked derivation _ _ _ _ _ _ forcing _ derivation_suits F _ D K).
  assert (U : 0 < IZR (output_unit P)).
  { apply IZR_lt, Z.ltb_lt. revert K. unfold check. destruct lyapunov; [| easy].
    do 2 (destruct is_positive; [| easy]). now destruct Z.ltb. }
  apply (flows_dot _ _ _ (map integer (output P))), flows_tower in F; [| easy].
  apply flows_tower; [apply val_0 |]. rewrite val_1 in *. intros j t. rewrite Rmult_1_l.
  apply Derive_correct. change (ex_derive_n e (Datatypes.S j) t).
  set (k := IZR (start_unit P) / IZR (output_unit P)).
  apply ex_derive_n_ext with (fun s => k * dot (map integer (output P)) (derivatives x s) 0).
  - intros s. rewrite dot_integers. apply Rmult_eq_reg_l with (IZR (output_unit P)); [| lra].
    rewrite (proj2 (proj2 D)). unfold k. field. lra.
  - apply ex_derive_n_scal_l, (tower_derivative _ _ 0 _ F).
Qed.

(** ** Existence, for every order: the power series whose coefficients obey the recurrence *)

Definition series (c : nat -> R) t j := PSeries (fun i => c (j + i)%nat / INR (fact i)) t.

Section Series.
Variables (c : nat -> R) (M r : R).
Hypothesis geometric : forall j, Rabs (c j) <= M * r ^ j.

Lemma series_converges j t : Rbar_lt (Rabs t) (CV_radius (fun i => c (j + i)%nat / INR (fact i))).
Proof.
  set (y := Rabs t + 1). assert (Y : 0 <= y) by (generalize (Rabs_pos t); unfold y; lra).
  apply Rbar_lt_le_trans with y; [cbn; unfold y; lra |]. apply Lub_Rbar_correct.
  apply (@ex_series_le _ R_CompleteNormedModule _
           (fun i => (M * r ^ j) * (/ INR (fact i) * (r * y) ^ i))).
  - intros i. change (norm ?x) with (Rabs x). unfold Rdiv.
    assert (F := Rlt_le _ _ (Rinv_0_lt_compat _ (INR_fact_lt_0 i))). assert (P := pow_le y i Y).
    rewrite Rabs_Rabsolu, Rmult_assoc, Rabs_mult, (Rabs_pos_eq (_ * _)) by now apply Rmult_le_pos.
    eapply Rle_trans; [apply Rmult_le_compat_r, geometric; now apply Rmult_le_pos |].
    rewrite pow_add, Rpow_mult_distr. lra.
  - apply (ex_series_scal_l (M * r ^ j) (fun i => / INR (fact i) * (r * y) ^ i)).
    exists (exp (r * y)). apply (proj1 (is_pseries_R _ _ _)), is_exp_Reals.
Qed.

Lemma series_tower : tower 1 (series c).
Proof.
  intros j t. rewrite Rmult_1_l. unfold series at 2. erewrite PSeries_ext.
  - apply is_derive_PSeries, series_converges.
  - intros i. unfold PS_derive. rewrite fact_simpl, mult_INR, Nat.add_succ_comm. field.
    split; [apply INR_fact_neq_0 | now apply not_0_INR].
Qed.

Lemma series_combination (a : list R) t : forall j,
  is_pseries (fun i => combination same a c (j + i) / INR (fact i)) t
    (combination same a (series c t) j).
Proof.
  induction a as [|b a IH]; intros j; cbn [combination].
  - apply (proj2 (is_pseries_R _ _ _)), (proj2 (is_series_Reals _ _)). intros eps P. exists 0%nat.
    intros k _.
    rewrite sum_eq_R0, R_dist_eq; [easy | intros; unfold Rdiv; ring].
  - assert (H := PSeries_correct _ _ (CV_radius_inside _ _ (series_converges j t))).
    apply (is_pseries_scal (same b)) in H; [| apply Rmult_comm].
    eapply is_pseries_ext; [| apply (is_pseries_plus _ _ _ _ _ H (IH (S j)))].
    intros i. unfold PS_plus, PS_scal, plus, scal; cbn. unfold mult; cbn. unfold Rdiv. ring.
Qed.
End Series.

Theorem ode_has_a_solution a u c : length c = length a -> exists x, solves_ode a u c x.
Proof.
  intros L.
  destruct (recurrence_has_a_solution a (fun j => if j =? 0 then u else 0) c L) as (f & E & I).
  set (n := length a) in *. set (S := total (fun b => Rabs (same b)) a).
  assert (PS : 0 <= S) by apply total_pos.
  assert (B : exists M, Rabs u <= M /\ forall j, (j < n)%nat -> Rabs (f j) <= M).
  { clear. induction n as [|n (M & P & IH)]; [exists (Rabs u); split; [lra | lia] |].
    exists (Rmax M (Rabs (f n))). split; [now apply Rle_trans with (2 := Rmax_l _ _) |]. intros j L.
    destruct (Nat.eq_dec j n) as [->|]; [apply Rmax_r | apply Rle_trans with (2 := Rmax_l _ _), IH;
      lia]. }
  destruct B as (M & U & B). apply Rabs_le_between in U.
  assert (G : forall j, Rabs (f j) <= M * (1 + S) * (1 + S) ^ j).
  { apply (growth n); [lra | lra | easy |].
    intros j B' K H%(combination_bound same a)%Rabs_le_between.
    fold S in H. specialize (E j). apply Rabs_le. destruct (j =? 0); lra. }
  assert (D := fun k t => tower_derivative _ _ 0 k (series_tower _ _ _ G) t).
  assert (D' : forall t k, derivatives (fun t => series f t 0) t k = series f t k).
  { intros t k. unfold derivatives. now rewrite (proj1 (D k t)), pow1, Nat.add_0_r, Rmult_1_l. }
  exists (fun t => series f t 0). repeat split.
  - intros k t _. apply D.
  - intros t. fold n. change (Derive_n ?g n t) with (derivatives g t n).
    rewrite D', (combination_same _ _ _ _ _ (D' t)).
    assert (H := series_combination _ _ _ G (a ++ [1]) t 0).
    apply (proj1 (is_pseries_R _ _ _)), (proj1 (is_series_Reals _ _)) in H.
    rewrite combination_app, Nat.add_0_r in H. cbn [combination] in H. fold n in H.
    enough (combination same a (series f t) 0 + (same 1 * series f t n + 0) = u)
      by (unfold same at 2 in H0; lra).
    apply (uniqueness_sum _ _ _ H). intros eps P. exists 0%nat. intros k _.
    replace (sum_f_R0 _ k) with u; [now rewrite R_dist_eq |].
    assert (F : forall i, combination same (a ++ [1]) f i = if i =? 0 then u else 0).
    { intros i. rewrite combination_app, <- E. cbn [combination]. change (same 1) with 1. fold n.
      ring. }
    induction k as [|k IH]; cbn [sum_f_R0]; rewrite <- ?IH, F; cbn [Nat.add Nat.eqb]; [cbn;
      field | lra].
  - revert I. apply agree_ext. intros j. rewrite D'. unfold series. rewrite PSeries_0, Nat.add_0_r.
    cbn. field.
Qed.
