(* Counterexamples to statements of the papers, and the inequalities that are true instead. *)

Set Warnings "-ambiguous-paths".
From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
From Interval Require Import Tactic.
Open Scope R_scope.

(* x''' + a1 x'' + a2 x' + a3 x = 0 from c1, c2, c3, and x' is the derivative of x. *)
Definition solves (x x' : R -> R) a1 a2 a3 c1 c2 c3 :=
  exists x'' x''' : R -> R,
    (forall t : R, is_derive x t (x' t) /\ is_derive x' t (x'' t) /\ is_derive x'' t (x''' t) /\
                   x''' t + a1 * x'' t + a2 * x' t + a3 * x t = 0) /\
    x 0 = c1 /\ x' 0 = c2 /\ x'' 0 = c3.

(** The roots -1, -2, -3. *)

Definition modes a b c t := a * exp (-1 * t) + b * exp (-2 * t) + c * exp (-3 * t).
Definition slope a b c := modes (- a) (-2 * b) (-3 * c).

Lemma modes_solve a b c c1 c2 c3 :
  a + b + c = c1 -> - a - 2 * b - 3 * c = c2 -> a + 4 * b + 9 * c = c3 ->
  solves (modes a b c) (slope a b c) 6 11 6 c1 c2 c3.
Proof.
  intros. exists (modes a (4 * b) (9 * c)), (modes (- a) (-8 * b) (-27 * c)). unfold slope, modes.
  split; [intros t | rewrite !Rmult_0_r, exp_0; lra].
  repeat (split; [auto_derive; [exact I | ring] |]). ring.
Qed.

Lemma as_powers a b c t : let y := exp (-1 * t) in modes a b c t = y * (a + b * y + c * (y * y)).
Proof.
  unfold modes. replace (-2 * t) with (-1 * t + -1 * t) by ring.
  replace (-3 * t) with (-1 * t + -1 * t + -1 * t) by ring. rewrite !exp_plus. cbv zeta. ring.
Qed.

Lemma decayed t : 0 < t -> 0 < exp (-1 * t) < 1.
Proof. split; [apply exp_pos | rewrite <- exp_0 at 1; apply exp_increasing; lra]. Qed.

(* G2009 (18), (19): neither time is a stationary point. *)
Theorem added_equation_misses :
  solves (modes 7 (-10) 4) (slope 7 (-10) 4) 6 11 6 1 1 3 /\
  slope 7 (-10) 4 (ln (3 / 2) / 2) > 0 /\ slope 7 (-10) 4 (ln (9 / 8)) > 0.
Proof. split; [apply modes_solve; lra | unfold slope, modes; split; interval]. Qed.

(* GZ2016a (34): with two modes left, x(tau) can be the largest value of x. *)
Theorem two_terms_have_a_maximum :
  solves (modes 3 (-2) 0) (slope 3 (-2) 0) 6 11 6 1 1 (-5) /\
  modes 3 (-2) 0 (ln (4 / 3)) = 9 / 8 /\ forall t, modes 3 (-2) 0 t <= 9 / 8.
Proof.
  split; [apply modes_solve; lra | split; [| intros t]]; rewrite as_powers.
  - replace (-1 * ln (4 / 3)) with (- ln (4 / 3)) by ring. rewrite exp_Ropp, exp_ln by lra. field.
  - generalize (Rle_0_sqr (exp (-1 * t) - 3 / 4)). unfold Rsqr. lra.
Qed.

(* GZ2016a (48), GZ2016b (20): the mode of -1 vanishes although c2 / c1 = 1. *)
Theorem common_root_is_not_the_ratio : solves (modes 0 4 (-3)) (slope 0 4 (-3)) 6 11 6 1 1 (-11).
Proof. apply modes_solve; lra. Qed.

(* GZ2016b (41): where the quadratic has a double root, x' touches 0 and x has no extremum. *)
Theorem double_root_is_no_extremum :
  solves (modes (-1) 2 (-4 / 3)) (slope (-1) 2 (-4 / 3)) 6 11 6 (-1 / 3) 1 (-5) /\
  forall t, let y := exp (-1 * t) in slope (-1) 2 (-4 / 3) t = y * (1 - 2 * y) ^ 2.
Proof.
  split; [apply modes_solve; lra | intros t; unfold slope; rewrite as_powers; cbv zeta; field].
Qed.

(* GZ2016b (50), (51): x is positive and falls although c3 / c1 = -1 is no product of roots. *)
Theorem aperiodic_without_the_condition :
  solves (modes (5 / 2) (-2) (1 / 2)) (slope (5 / 2) (-2) (1 / 2)) 6 11 6 1 0 (-1) /\
  forall t, 0 < t -> 0 < modes (5 / 2) (-2) (1 / 2) t /\ 0 < - slope (5 / 2) (-2) (1 / 2) t.
Proof.
  split; [apply modes_solve; lra | intros t Ht]. unfold slope. rewrite !as_powers.
  destruct (decayed t Ht). rewrite Ropp_mult_distr_r. split; apply Rmult_lt_0_compat; nra.
Qed.

(* GZ2016b, after (59): the error with c2 = 0 exceeds 2.8, and with c2 = -1 it never does. *)
Theorem zero_slope_is_not_least :
  solves (modes 18 (-33) 16) (slope 18 (-33) 16) 6 11 6 1 0 30 /\
  solves (modes (31 / 2) (-29) (29 / 2)) (slope (31 / 2) (-29) (29 / 2)) 6 11 6 1 (-1) 30 /\
  modes 18 (-33) 16 1 > 2.8 /\ forall t, 0 < t -> Rabs (modes (31 / 2) (-29) (29 / 2) t) < 2.8.
Proof.
  do 2 (split; [apply modes_solve; lra |]). split; [unfold modes; interval | intros t Ht].
  rewrite as_powers. assert (H : 0 <= exp (-1 * t) <= 1) by (generalize (decayed t Ht); lra).
  revert H. generalize (exp (-1 * t)). intros y H. interval with (i_bisect y).
Qed.

(** The voltage compensator of GZ2016a with K = 10: the published T2 = 0.15 is not optimal. *)

Definition error r a w A B C t := A * exp (r * t) + exp (a * t) * (B * cos (w * t) + C * sin (w * t)).
Definition error' r a w A B C := error r a w (r * A) (a * B + w * C) (a * C - w * B).

(* E(s) = (s^2 + 15 s + 100) / (s^3 + 15 s^2 + (100 + 1000 T2) s + 1000). *)
Definition compensator T2 x := exists x', solves x x' 15 (100 + 1000 * T2) 1000 1 0 (-1000 * T2).

Lemma error_solves T2 r a q A B C : let w := sqrt q in
  0 <= q -> r + 2 * a = -15 -> a * a + q + 2 * a * r = 100 + 1000 * T2 ->
  - r * (a * a + q) = 1000 -> A + B = 1 -> r * A + a * B + q * C = 0 ->
  r * r * A + (a * a - q) * B + 2 * a * q * C = -1000 * T2 ->
  compensator T2 (error r a w A B (w * C)).
Proof.
  intros w Hq. rewrite <- (sqrt_sqrt q Hq). fold w. intros H1 H2 H3 H4 H5 H6.
  set (B1 := a * B + w * (w * C)). set (C1 := a * (w * C) - w * B).
  exists (error' r a w A B (w * C)), (error' r a w (r * A) B1 C1),
    (error' r a w (r * (r * A)) (a * B1 + w * C1) (a * C1 - w * B1)).
  unfold error', error, B1, C1. split; [intros t | rewrite !Rmult_0_r, exp_0, cos_0, sin_0; lra].
  repeat (split; [auto_derive; [exact I | ring] |]).
  rewrite <- H2, <- H3. replace 15 with (- r - 2 * a) by lra. ring.
Qed.

Theorem compensator_is_not_optimal :
  (exists x, compensator 0.15 x /\ x 0.2564 < -0.138) /\
  (exists x, compensator 0.194 x /\ forall t, 0 <= t -> -0.131 < x t).
Proof.
  split; eexists; split.
  - apply (error_solves 0.15 (-5) (-5) 175 (2 / 7) (5 / 7) (1 / 35)); lra.
  - unfold error. interval.
  - apply (error_solves 0.194 (-4) (-11 / 2) (879 / 4) (28 / 111) (83 / 111) (2274 / 97569)); lra.
  - intros t Ht. unfold error. destruct (Rle_dec t 1) as [Hearly | Hlate].
    + assert (H : 0 <= t <= 1) by lra. interval with (i_bisect t, i_taylor t).
    + assert (H : 1 <= t) by lra. interval.
Qed.

(** Inequalities. *)

(* GZ2016a Theorem 12, with r = c2 / c1: tau > 0 exactly when the ratio of (81) exceeds 1. *)
Theorem positive_time z2 z3 r : z3 < z2 < 0 -> r <> z3 ->
  1 < z3 * (z2 - r) / (z2 * (z3 - r)) <-> r < z3 \/ 0 < r.
Proof.
  intros Hz Hr. set (u := r / (r - z3)). set (k := (z3 - z2) / z2).
  replace (z3 * (z2 - r) / (z2 * (z3 - r))) with (1 + k * u) by (unfold k, u; field; lra).
  assert (Hk : k * z2 = z3 - z2) by (unfold k; field; lra). assert (0 < k) by nra.
  assert (Hu : u * (r - z3) = r) by (unfold u; field; lra).
  assert (Hsign : 1 < 1 + k * u <-> 0 < u) by (split; nra). rewrite Hsign.
  split; [destruct (Rlt_dec r z3); [now left | right; assert (z3 < r) by lra; nra] |].
  intros [Hbelow | Habove]; nra.
Qed.

(* GZ2016a (102), (103), for a double root. *)
Theorem positive_time_double z r : z < 0 -> r <> z -> 0 < r / ((z - r) * z) <-> r < z \/ 0 < r.
Proof.
  intros Hz Hr. set (u := r / ((z - r) * z)).
  assert (Hu : u * ((z - r) * z) = r) by (unfold u; field; lra).
  destruct (Rlt_dec r z).
  - assert ((z - r) * z < 0) by nra. split; [now left | nra].
  - assert (z < r) by lra. assert (0 < (z - r) * z) by nra. split; [right | intros [? | ?]]; nra.
Qed.

(* G2009 (24), (25) have no solution t >= 0. *)
Theorem no_time s s3 t : s3 < s < 0 -> 0 <= t -> exp ((s - s3) * t) <> s / s3.
Proof.
  intros Hs Ht Heq. assert (H := exp_ineq1_le ((s - s3) * t)). rewrite Heq in H.
  assert (Hu : s / s3 * s3 = s) by (field; lra). assert (1 <= s / s3) by nra. nra.
Qed.

(* GZ2014 (58) corrected, with r = s1 / s2 > 1. Exchanging the roots changes the sign of both sides. *)
Theorem distinct_real_roots_are_not_stationary r : 1 < r -> 2 * ln r < r - 1 / r.
Proof.
  intros Hr.
  destruct (MVT_cor2 (fun u => u - 1 / u - 2 * ln u) (fun u => (1 - 1 / u) ^ 2) 1 r Hr)
    as (u & Heq & Hu).
  { intros u Hu. apply is_derive_Reals. auto_derive; [repeat split; lra | field; lra]. }
  rewrite ln_1 in Heq. assert (H : 1 / u * u = 1) by (field; lra). assert (1 / u < 1) by nra.
  assert (0 < (1 - 1 / u) ^ 2 * (r - 1)) by (apply Rmult_lt_0_compat; [apply pow_lt |]; lra). lra.
Qed.

(* GZ2014, after (84). For the roots -a +- j w and c2 = -2 a c1, x' is zero at these times. Each falls
   as w grows, so none is stationary. *)
Theorem pair_time_falls a w k : 0 < a -> 0 < w -> 0 <= k ->
  exists d, is_derive (fun w => (2 * atan (w / a) + k * PI) / w) w d /\ d < 0.
Proof.
  intros Ha Hw Hk. set (u := w / a). assert (Hu : 0 < u) by now apply Rdiv_lt_0_compat.
  exists (- ((2 * (atan u - u / (1 + u * u)) + k * PI) / (w * w))). split.
  - auto_derive; [lra | unfold u, Rdiv; field; repeat split; nra].
  - destruct (MVT_cor2 atan (fun x => / (1 + x ^ 2)) 0 u Hu) as (x & E & Hx);
      [intros; apply derivable_pt_lim_atan |].
    assert (/ (1 + u * u) < / (1 + x ^ 2)) by (apply Rinv_lt_contravar; nra).
    rewrite atan_0 in E. pose proof PI_RGT_0.
    apply Ropp_lt_gt_0_contravar, Rdiv_lt_0_compat; unfold Rdiv; nra.
Qed.

(* GZ2016b (42): when the lesser zero of u^2 + 2 p u + q, and so both, exceed 1. *)
Theorem two_times p q : q < p * p -> 1 < - p - sqrt (p * p - q) <-> 1 < - p /\ 0 < 1 + 2 * p + q.
Proof.
  intros H. pose proof (sqrt_pos (p * p - q)). pose proof (sqrt_sqrt (p * p - q) ltac:(lra)).
  split; [split | intros []]; nra.
Qed.

Definition cubic (a1 a2 a3 : R) (z : C) := (((z + a1) * z + a2) * z + a3)%C.

Lemma cubic_root a1 a2 a3 x y : cubic a1 a2 a3 (x, y) = 0 <->
  ((x + a1) * x + a2) * x + a3 = y * y * (3 * x + a1) /\ y * (3 * x * x + 2 * a1 * x + a2 - y * y) = 0.
Proof.
  unfold cubic, Cplus, Cmult, RtoC. simpl.
  split; [intros E; injection E; intros; split; lra | intros []; f_equal; lra].
Qed.

Lemma real_root a1 a2 a3 : exists x, ((x + a1) * x + a2) * x + a3 = 0.
Proof.
  pose proof (proj1 (Rabs_le_between _ _) (Rle_refl (Rabs a1))).
  pose proof (proj1 (Rabs_le_between _ _) (Rle_refl (Rabs a2))).
  pose proof (proj1 (Rabs_le_between _ _) (Rle_refl (Rabs a3))).
  remember (1 + Rabs a1 + Rabs a2 + Rabs a3) as B.
  assert (grow : forall x, 0 <= x -> x <= x * B) by (intros; nra).
  destruct (IVT (fun x => ((x + a1) * x + a2) * x + a3) (- B) B) as (x & _ & E);
    [reg | lra | | | now exists x].
  - pose proof (grow (B - a1) ltac:(lra)). pose proof (grow ((B - a1) * B + a2) ltac:(lra)). lra.
  - pose proof (grow (B + a1) ltac:(lra)). pose proof (grow ((B + a1) * B + a2) ltac:(lra)). lra.
Qed.

(* GZ2016a (62)-(64), GZ2016b (22). *)
Theorem stable_cubic a1 a2 a3 :
  (forall z, cubic a1 a2 a3 z = 0 -> Re z < 0) <-> 0 < a1 /\ 0 < a2 /\ 0 < a3 < a1 * a2.
Proof.
  split.
  - intros H. destruct (real_root a1 a2 a3) as (r & E).
    assert (left : forall x y, cubic a1 a2 a3 (x, y) = 0 -> x < 0) by (intros x y; apply (H (x, y))).
    assert (Hr : r < 0) by (apply (left r 0), cubic_root; lra). clear H.
    (* The cubic is (s - r) (s^2 + p s + q). *)
    assert (exists p q, a1 = p - r /\ a2 = q - r * p /\ a3 = - r * q) as (p & q & -> & -> & ->)
      by (exists (a1 + r), (a2 + r * (a1 + r)); lra).
    assert (0 < p /\ 0 < q) as [Hp Hq].
    { destruct (Rle_lt_dec 0 (p * p / 4 - q)) as [D | D].
      + pose proof (sqrt_pos (p * p / 4 - q)) as Hd. apply sqrt_sqrt in D.
        revert Hd D. generalize (sqrt (p * p / 4 - q)). intros d Hd D.
        replace q with (p * p / 4 - d * d) in * by lra.
        assert (d - p / 2 < 0) by (apply (left _ 0), cubic_root; split; field). nra.
      + pose proof (sqrt_sqrt (q - p * p / 4) ltac:(lra)) as S.
        revert S. generalize (sqrt (q - p * p / 4)). intros d S.
        assert (- p / 2 < 0); [| nra].
        apply (left _ d), cubic_root. replace q with (p * p / 4 + d * d) by lra. split; field. }
    assert (0 < q - r * p + r * r) by nra. repeat split; nra.
  - intros (H1 & H2 & H3) [x y] [Hre Him] % cubic_root. simpl. apply Rnot_le_lt. intros Hx.
    assert (0 <= x * x * x /\ 0 <= a1 * (x * x) /\ 0 <= a2 * x /\ 0 <= a1 * a1 * x)
      by (repeat split; repeat apply Rmult_le_pos; lra).
    destruct (Rmult_integral _ _ Him) as [-> | Hy]; [lra |].
    replace (y * y) with (3 * x * x + 2 * a1 * x + a2) in Hre by lra. lra.
Qed.

(* At a stationary tau of any order, z P' - (1 + tau z) P = l M with l <> 0, and P agrees with
   z e^(z tau) at the roots (stationary_time in General.v). Then M has a root between any two negative
   roots, which is absurd for neighbours. So no two distinct negative roots make tau stationary. *)
Theorem root_between_negative_roots (P P' M : R -> R) tau l a b : a < b < 0 -> l <> 0 ->
  (forall z, is_derive P z (P' z)) -> (forall z, z * P' z - (1 + tau * z) * P z = l * M z) ->
  P a = a * exp (a * tau) -> P b = b * exp (b * tau) -> exists z, a < z < b /\ M z = 0.
Proof.
  intros Hab Hl HP HM Ha Hb.
  assert (Hexp : forall z, exp (z * tau) <> 0) by (intros; apply Rgt_not_eq, exp_pos).
  destruct (MVT_cor2 (fun z => P z / (z * exp (z * tau)))
                     (fun z => l * M z / (z * z * exp (z * tau))) a b) as (z & E & Hz); [lra | |].
  - intros z Hz. apply is_derive_Reals. assert (z <> 0) by lra. auto_derive.
    + repeat split; [now exists (P' z) | now apply Rmult_integral_contrapositive].
    + rewrite <- HM, (is_derive_unique (fun x : R => P x) z (P' z) (HP z)). now field.
  - exists z. split; [exact Hz |].
    replace (M z) with (l * M z / (z * z * exp (z * tau)) * (b - a)
                        * (z * z * exp (z * tau) / (l * (b - a))))
      by (field; repeat split; auto; lra).
    rewrite <- E, Ha, Hb. field. repeat split; auto; lra.
Qed.
