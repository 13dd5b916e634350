(* The oscillatory designs of GZ2014 are not optimal: at none of them is the time tau of the extremum
   stationary in the roots. Each theorem holds for all initial values in a small box, which holds
   both the printed ones and the exact ones. The last section shows that at the exact ones x does
   have an extremum at tau, so the theorems are not vacuous. *)

Set Warnings "-ambiguous-paths".
From Coq Require Import Reals Lra List.
From Coquelicot Require Import Coquelicot.
From Interval Require Import Tactic.
Import ListNotations.
Open Scope R_scope.

(** What is claimed. *)

(* x solves the equation with these coefficients, lowest derivative first, from these values. *)
Definition solves (x : R -> R) (coefficients initial : list R) :=
  (forall t, fold_right Rplus 0 (map (fun k => nth k coefficients 0 * Derive_n x k t)
                                     (seq 0 (length coefficients))) = 0) /\
  map (fun k => Derive_n x k 0) (seq 0 (length initial)) = initial.

(* For a family x of transients, no time tau(p) of a stationary point that passes through t0 at
   p = p0 has the derivative 0 there. *)
Definition not_stationary (x : R -> R -> R) (p0 t0 : R) :=
  forall tau : R -> R, tau p0 = t0 -> locally p0 (fun p => Derive_n (x p) 1 (tau p) = 0) ->
  ~ is_derive tau p0 0.

(* The premise of not_stationary: x' is 0 at t0, and this zero moves continuously with p. *)
Definition has_an_extremum (x : R -> R -> R) (p0 t0 : R) :=
  Derive_n (x p0) 2 t0 <> 0 /\
  exists tau : R -> R,
    tau p0 = t0 /\ locally p0 (fun p => Derive_n (x p) 1 (tau p) = 0) /\ continuous tau p0.

(* D_n(tau) / tau^(n-1), by back substitution in GZ2014 (31). Coefficients are lowest first. *)
Fixpoint Dn_weights (i an tau : R) (l : list R) :=
  match l with
  | [] => []
  | a :: rest => let y := Dn_weights (i + 1) an tau rest in (a / an + i * hd 0 y) / tau :: y
  end.
Definition Dn (a c : list R) tau :=
  fold_right Rplus 0 (map (fun q => fst q * snd q)
                          (combine c (1 :: Dn_weights 1 (hd 0 a) tau (skipn 2 a)))).

(* The characteristic polynomial with m roots a and p pairs a +- j w, lowest power first. *)
Definition times_linear a l := map (fun q => fst q - a * snd q) (combine (0 :: l) (l ++ [0])).
Definition times_pair a w l :=
  map (fun q => fst q + w * w * snd q) (combine (times_linear a (times_linear a l)) (l ++ [0; 0])).
Definition pattern m p a w := Nat.iter m (times_linear a) (Nat.iter p (times_pair a w) [1]).

(** Signals whose roots share the real part a. *)

Record form := Form { p0 : R; p1 : R; p2 : R; u0 : R; u1 : R; v0 : R; v1 : R }.

Definition signal a w f t :=
  exp (a * t) * (p0 f + p1 f * t + p2 f * (t * t)
                 + (u0 f + u1 f * t) * cos (w * t) + (v0 f + v1 f * t) * sin (w * t)).

Definition slope a w f :=
  Form (a * p0 f + p1 f) (a * p1 f + 2 * p2 f) (a * p2 f)
       (a * u0 f + u1 f + w * v0 f) (a * u1 f + w * v1 f)
       (a * v0 f + v1 f - w * u0 f) (a * v1 f - w * u1 f).

Lemma derivatives a w f k t : Derive_n (signal a w f) k t = signal a w (Nat.iter k (slope a w) f) t.
Proof.
  revert t. induction k as [|k IH]; intros t; [reflexivity |].
  simpl. rewrite (Derive_ext _ _ _ IH). generalize (Nat.iter k (slope a w) f). intros g.
  apply is_derive_unique. unfold signal. auto_derive; [exact I | simpl; ring].
Qed.

(* The k-th derivative at 0 of exp(-a t) x(t). *)
Definition shifted a (c : list R) k :=
  hd 0 (Nat.iter k (fun l => map (fun q => snd q - a * fst q) (combine l (tl l))) c).

Definition one_pair a w c :=
  let d := shifted a c in signal a w (Form 0 0 0 (d 0%nat) 0 (d 1%nat / w) 0).

Definition real_and_pair a w c :=
  let d := shifted a c in let u := d 2%nat / (w * w) in
  signal a w (Form (d 0%nat + u) 0 0 (- u) 0 (d 1%nat / w) 0).

Definition double_real_and_pair a w c :=
  let d := shifted a c in let u := d 2%nat / (w * w) in let v := d 3%nat / (w * w) in
  signal a w (Form (d 0%nat + u) (d 1%nat + v) 0 (- u) 0 (- v / w) 0).

Definition triple_real_and_pair a w c :=
  let d := shifted a c in let u := d 4%nat / (w * w) in let v := d 3%nat / (w * w) in
  signal a w (Form (d 0%nat - u / (w * w)) (d 1%nat + v) ((d 2%nat + u) / 2)
                   (u / (w * w)) 0 (- v / w) 0).

Definition double_pair a w c :=
  let d := shifted a c in
  let u := (d 3%nat / (w * w) + d 1%nat) / 2 in let v := (d 2%nat / w + w * d 0%nat) / 2 in
  signal a w (Form 0 0 0 (d 0%nat) (- u) ((d 1%nat + u) / w) v).

Definition real_and_double_pair a w c :=
  let d := shifted a c in
  let u := (d 3%nat / (w * w) + d 1%nat) / 2 in let v := (d 4%nat / (w * w) + d 2%nat) / (2 * w) in
  let b := (d 2%nat / w + 2 * v) / w in
  signal a w (Form (d 0%nat + b) 0 0 (- b) (- u) ((d 1%nat + u) / w) (- v)).

Ltac open_families :=
  unfold one_pair, real_and_pair, double_real_and_pair, triple_real_and_pair, double_pair,
    real_and_double_pair; cbv zeta.

Ltac arithmetic := cbv - [Rplus Rminus Rmult Rdiv Ropp Rinv IZR exp cos sin sqrt is_derive].

Lemma solves_by_forms a w f coefficients initial :
  let x k := signal a w (Nat.iter k (slope a w) f) in
  (forall t, fold_right Rplus 0 (map (fun k => nth k coefficients 0 * x k t)
                                     (seq 0 (length coefficients))) = 0) ->
  map (fun k => let g := Nat.iter k (slope a w) f in p0 g + u0 g) (seq 0 (length initial)) = initial ->
  solves (signal a w f) coefficients initial.
Proof.
  intros x Hequation Hstart.
  split; [intros t |]; etransitivity; [| exact (Hequation t) | | exact Hstart].
  - f_equal. apply map_ext. intros k. now rewrite derivatives.
  - apply map_ext. intros k. rewrite derivatives. unfold signal.
    rewrite !Rmult_0_r, exp_0, cos_0, sin_0. cbv zeta. ring.
Qed.

(* The fields stay opaque while they are differentiated, or the terms would be vast. *)
Ltac solution :=
  intros Hw; open_families;
  repeat match goal with |- context [Form ?a ?b ?c ?d ?e ?f ?g] =>
    let hide x := lazymatch x with 0 => fail | _ => tryif is_var x then fail else remember x end in
    first [hide a | hide b | hide c | hide f | hide g | hide e | hide d]
  end;
  apply solves_by_forms; arithmetic;
  [ intros t; ring
  | repeat apply (f_equal2 cons); try reflexivity;
    ring_simplify; subst; cbv [shifted Nat.iter nat_rect map combine tl hd fst snd];
    field; exact Hw ].

Theorem one_pair_solves a w c1 c2 : w <> 0 ->
  solves (one_pair a w [c1; c2]) (pattern 0 1 a w) [c1; c2].
Proof. solution. Qed.

Theorem real_and_pair_solves a w c1 c2 c3 : w <> 0 ->
  solves (real_and_pair a w [c1; c2; c3]) (pattern 1 1 a w) [c1; c2; c3].
Proof. solution. Qed.

Theorem double_real_and_pair_solves a w c1 c2 c3 c4 : w <> 0 ->
  solves (double_real_and_pair a w [c1; c2; c3; c4]) (pattern 2 1 a w) [c1; c2; c3; c4].
Proof. solution. Qed.

Theorem double_pair_solves a w c1 c2 c3 c4 : w <> 0 ->
  solves (double_pair a w [c1; c2; c3; c4]) (pattern 0 2 a w) [c1; c2; c3; c4].
Proof. solution. Qed.

Theorem triple_real_and_pair_solves a w c1 c2 c3 c4 c5 : w <> 0 ->
  solves (triple_real_and_pair a w [c1; c2; c3; c4; c5]) (pattern 3 1 a w) [c1; c2; c3; c4; c5].
Proof. solution. Qed.

Theorem real_and_double_pair_solves a w c1 c2 c3 c4 c5 : w <> 0 ->
  solves (real_and_double_pair a w [c1; c2; c3; c4; c5]) (pattern 1 2 a w) [c1; c2; c3; c4; c5].
Proof. solution. Qed.

(** The designs, all with a = -1. *)

(* Along tau the slope is 0, and so is its derivative; with tau' = 0 that is computed not to be. *)
Lemma by_slope (x g : R -> R -> R) p0 t0 :
  (forall p t, Derive_n (x p) 1 t = g p t) ->
  (forall tau : R -> R, tau p0 = t0 -> ex_derive tau p0 -> Derive (fun p => tau p) p0 = 0 ->
     exists d : R, is_derive (fun p => g p (tau p)) p0 d /\ d <> 0) ->
  not_stationary x p0 t0.
Proof.
  intros Hg H tau Ht Hzero Hflat.
  destruct (H tau Ht) as (d & Hd & Hnonzero); [now exists 0 | now apply is_derive_unique |].
  apply Hnonzero. rewrite <- (is_derive_unique _ _ _ Hd), <- (Derive_const 0 p0).
  apply Derive_ext_loc. revert Hzero. apply filter_imp. intros p. now rewrite Hg.
Qed.

Ltac design :=
  intros; eapply by_slope;
  [ intros p t; open_families; rewrite derivatives; arithmetic; reflexivity
  | intros tau Ht Hex Hflat; eexists; split;
    [ auto_derive; [repeat split; try exact Hex; interval | reflexivity]
    | rewrite Hflat, Ht; interval ] ].

(* (86)-(88): at the time 1 that the design promises, x' is not even 0. It is first 0 at pi / 2. *)
Theorem design_86 :
  Derive_n (one_pair (-1) 1 [1; -2]) 1 1 < 0 /\
  not_stationary (fun w => one_pair (-1) w [1; -2]) 1 (PI / 2).
Proof. split; [open_families; rewrite derivatives; arithmetic; interval | design]. Qed.

Theorem design_153 c2 c3 : -1.47799 <= c2 <= -1.47798 -> 1.63194 <= c3 <= 1.63195 ->
  not_stationary (fun w => real_and_pair (-1) w [1; c2; c3]) (sqrt (sqrt 2 - 1)) (1 + sqrt 2).
Proof. design. Qed.

Theorem design_163 c3 c4 : 0.73121 <= c3 <= 0.73122 -> -10.9243 <= c4 <= -10.9242 ->
  not_stationary (fun w => double_real_and_pair (-1) w [1; 0; c3; c4]) (sqrt (sqrt 3)) (1 + sqrt 3).
Proof. design. Qed.

(* Here tau is stationary in the frequency, but not in the real part. *)
Theorem design_172 : not_stationary (fun a => double_pair a (sqrt 3) [1; 0; -8; 32]) (-1) 1.
Proof. design. Qed.

Theorem design_181 c4 c5 : -4.9426 <= c4 <= -4.9425 -> 17.6552 <= c5 <= 17.6553 ->
  not_stationary (fun w => real_and_double_pair (-1) w [1; 0; 0; c4; c5]) 1 3.
Proof. design. Qed.

Theorem design_145 w0 t0 c4 c5 :
  0.7606336 <= w0 <= 0.7606337 -> 4.266974 <= t0 <= 4.266975 ->
  -1.783021 <= c4 <= -1.783020 -> 3.433008 <= c5 <= 3.433009 ->
  not_stationary (fun w => triple_real_and_pair (-1) w [1; 0; 0; c4; c5]) w0 t0.
Proof. design. Qed.

(* (107), and what the other frequencies assume likewise: sin(2 omega tau) = 0. *)
Theorem sines_are_not_zero :
  sin (2 * sqrt (sqrt 2 - 1) * (1 + sqrt 2)) > 0.03 /\
  sin (2 * sqrt (sqrt 3) * (1 + sqrt 3)) > 0.78 /\
  sin (2 * sqrt 3 * 1) < -0.31 /\
  sin (2 * 1 * 3) < -0.27 /\
  forall w, 0.76063 <= w <= 0.76064 -> sin (2 * w * (3 + 2 / (1 + w * w))) > 0.2.
Proof. repeat split; intros; interval. Qed.

(** The premise is met: at the exact designs, x has an extremum at tau. *)

(* Where the slope of g is at least m in size, g has a zero within |g(t0)| / m of t0. *)
Lemma sign_change (g g' : R -> R) t0 m e side : side = 1 \/ side = -1 -> 0 <= e ->
  Rabs (g t0) = m * e -> (forall t, is_derive g t (g' t)) ->
  (forall t, t0 - e <= t <= t0 + e -> m <= side * g' t) -> g (t0 - e) * g (t0 + e) <= 0.
Proof.
  intros Hside He Hg Hd Hm.
  assert (mean : forall a b, a <= b -> exists t, a <= t <= b /\ g b - g a = g' t * (b - a)).
  { intros a b Hab. destruct (MVT_gen g a b g') as (t & Ht & E); [auto | |].
    - intros t _. apply derivable_continuous_pt. exists (g' t). now apply is_derive_Reals.
    - rewrite Rmin_left, Rmax_right in Ht by exact Hab. now exists t. }
  destruct (mean (t0 - e) t0) as (u & Hu & Eu), (mean t0 (t0 + e)) as (v & Hv & Ev); try lra.
  assert (m <= side * g' u /\ m <= side * g' v) as [Mu Mv] by (split; apply Hm; lra).
  assert (- (m * e) <= g t0 <= m * e) by (apply Rabs_le_between; lra).
  assert (side * g (t0 - e) <= 0 /\ 0 <= side * g (t0 + e)) as [Su Sv]
    by (destruct Hside; subst side; split; nra).
  destruct Hside; subst side; nra.
Qed.

(* The implicit function theorem, as far as it is needed here. *)
Lemma moving_zero (g g' : R -> R -> R) p0 t0 side : side = 1 \/ side = -1 ->
  (forall p t, is_derive (g p) t (g' p t)) -> g p0 t0 = 0 -> continuous (fun p => g p t0) p0 ->
  (forall dp dt, -1e-5 <= dp <= 1e-5 -> -1e-5 <= dt <= 1e-5 -> 1e-3 <= side * g' (p0 + dp) (t0 + dt)) ->
  exists tau : R -> R, tau p0 = t0 /\ locally p0 (fun p => g p (tau p) = 0) /\ continuous tau p0.
Proof.
  intros Hside Hd Hzero Hcont Hm. set (e p := 1000 * Rabs (g p t0)).
  assert (He : forall p, 0 <= e p) by (intros p; pose proof (Rabs_pos (g p t0)); unfold e; lra).
  assert (pick : forall p, {t | t0 - e p <= t <= t0 + e p /\
                               (g p (t0 - e p) * g p (t0 + e p) <= 0 -> g p t = 0)}).
  { intros p. specialize (He p).
    destruct (Rle_dec (g p (t0 - e p) * g p (t0 + e p)) 0) as [H | H]; [| exists t0; split; lra].
    destruct (IVT_cor (g p) (t0 - e p) (t0 + e p)) as (t & Ht & E); [| lra | exact H | now exists t].
    intros t. apply derivable_continuous_pt. exists (g' p t). now apply is_derive_Reals. }
  assert (small : forall eps, 0 < eps -> locally p0 (fun p => e p < eps)).
  { intros eps Heps. assert (H : 0 < eps / 1000) by lra.
    generalize (proj1 (filterlim_locally _ _) Hcont (mkposreal _ H)). apply filter_imp. intros p Hp.
    change (Rabs (g p t0 - g p0 t0) < eps / 1000) in Hp. rewrite Hzero, Rminus_0_r in Hp.
    unfold e. lra. }
  assert (start : proj1_sig (pick p0) = t0).
  { destruct (pick p0) as (t & Ht & E). simpl. unfold e in Ht. rewrite Hzero, Rabs_R0 in Ht. lra. }
  exists (fun p => proj1_sig (pick p)). repeat split; [exact start | |].
  - assert (H : 0 < 1e-5) by lra.
    generalize (filter_and _ _ (small _ H) (locally_ball p0 (mkposreal _ H))). apply filter_imp.
    intros p [Hp Hnear]. change (Rabs (p - p0) < 1e-5) in Hnear. apply Rabs_def2 in Hnear.
    apply (proj2_sig (pick p)), (sign_change _ (g' p) _ 1e-3 _ side); auto; [unfold e; lra |].
    intros t Ht. replace p with (p0 + (p - p0)) by ring. replace t with (t0 + (t - t0)) by ring.
    apply Hm; lra.
  - apply filterlim_locally. intros eps. generalize (small _ (cond_pos eps)). apply filter_imp.
    intros p Hp. rewrite start. change (Rabs (proj1_sig (pick p) - t0) < eps).
    destruct (proj2_sig (pick p)) as [Ht _]. apply Rabs_def1; lra.
Qed.

Lemma by_curvature (a w : R -> R) (f : R -> form) p0 t0 side : side = 1 \/ side = -1 ->
  let x k p := signal (a p) (w p) (Nat.iter k (slope (a p) (w p)) (f p)) in
  x 1%nat p0 t0 = 0 -> ex_derive (fun p => x 1%nat p t0) p0 ->
  (forall dp dt, -1e-5 <= dp <= 1e-5 -> -1e-5 <= dt <= 1e-5 ->
     1e-3 <= side * x 2%nat (p0 + dp) (t0 + dt)) ->
  has_an_extremum (fun p => signal (a p) (w p) (f p)) p0 t0.
Proof.
  intros Hside x Hzero Hsmooth Hm. split.
  - specialize (Hm 0 0). rewrite !Rplus_0_r in Hm. rewrite derivatives. fold (x 2%nat p0).
    intros E. rewrite E in Hm. lra.
  - destruct (moving_zero (x 1%nat) (x 2%nat) p0 t0 side) as (tau & H0 & H1 & H2); auto.
    + intros p t. unfold x. change (Nat.iter 2 ?s ?g) with (s (Nat.iter 1 s g)).
      generalize (Nat.iter 1 (slope (a p) (w p)) (f p)). intros g.
      unfold signal. auto_derive; [exact I | simpl; ring].
    + now apply (ex_derive_continuous (fun p => x 1%nat p t0)).
    + exists tau. repeat split; auto. revert H1. apply filter_imp. intros p. now rewrite derivatives.
Qed.

(* Leaves to show that x' is 0 at the design. The side is the sign of x''. *)
Ltac extremum side :=
  open_families; apply (by_curvature _ _ _ _ _ side);
  [ lra | | cbv - [Rplus Rminus Rmult Rdiv Ropp Rinv IZR exp cos sin sqrt ex_derive PI Q2R];
            auto_derive; repeat split; interval
  | intros dp dt Hp Ht; cbv - [Rplus Rminus Rmult Rdiv Ropp Rinv IZR exp cos sin sqrt Rle PI Q2R];
    interval ].

(* Two linear equations have the solution that Cramer's rule gives. *)
Lemma cramer (F G : R -> R -> R) (P : R -> R -> Prop) :
  (forall u v, F u v = F 0 0 + (F 1 0 - F 0 0) * u + (F 0 1 - F 0 0) * v) ->
  (forall u v, G u v = G 0 0 + (G 1 0 - G 0 0) * u + (G 0 1 - G 0 0) * v) ->
  (forall f f1 f2 g g1 g2,
     F 0 0 = f -> F 1 0 = f1 -> F 0 1 = f2 -> G 0 0 = g -> G 1 0 = g1 -> G 0 1 = g2 ->
     let det := (f1 - f) * (g2 - g) - (f2 - f) * (g1 - g) in
     det <> 0 /\ P ((f2 * g - g2 * f) / det) ((g1 * f - f1 * g) / det)) ->
  exists u v, P u v /\ F u v = 0 /\ G u v = 0.
Proof.
  intros HF HG H. destruct (H _ _ _ _ _ _ eq_refl eq_refl eq_refl eq_refl eq_refl eq_refl) as [N HP].
  do 2 eexists. split; [exact HP |]. split; [rewrite HF | rewrite HG]; field; exact N.
Qed.

Lemma exact_design (x : R -> R -> R -> R -> R) (D : R -> R -> R) (P : R -> R -> Prop) p0 t0 :
  (exists u v, P u v /\ Derive_n (x u v p0) 1 t0 = 0 /\ D u v = 0) ->
  (forall u v, P u v -> Derive_n (x u v p0) 1 t0 = 0 -> has_an_extremum (x u v) p0 t0) ->
  exists u v, P u v /\ D u v = 0 /\ has_an_extremum (x u v) p0 t0.
Proof. intros (u & v & HP & Hx & HD) H. exists u, v. auto. Qed.

Ltac evaluate := cbv - [Rplus Rminus Rmult Rdiv Ropp Rinv IZR exp cos sin sqrt Rle not Q2R].

Ltac enclose :=
  lazymatch goal with |- ?x = _ -> _ =>
    let E := fresh in let H := fresh in
    let y := eval cbv - [Rplus Rminus Rmult Rdiv Ropp Rinv IZR exp cos sin sqrt] in x in
    intros E; interval_intro y with (i_prec 50) as H; change y with x in H; rewrite E in H; clear E
  end.

Ltac generalize_weights :=
  match goal with |- context [Dn_weights ?i ?a ?t ?l] => generalize (Dn_weights i a t l) end;
  intros [| ? [| ? [| ? [| ? ?]]]]; simpl; ring.

Ltac solved_for side :=
  apply exact_design;
  [ apply cramer;
    [ open_families; intros; rewrite !derivatives; evaluate; unfold Rdiv; ring
    | intros; unfold Dn; generalize_weights
    | do 6 intro; open_families; rewrite !derivatives; do 6 enclose; cbv zeta;
      repeat split; interval ]
  | intros u v [Hu Hv] Hzero; extremum side; rewrite <- derivatives; exact Hzero ].

Theorem design_86_has_an_extremum : has_an_extremum (fun w => one_pair (-1) w [1; -2]) 1 (PI / 2).
Proof.
  extremum 1. unfold signal. rewrite !Rmult_1_l, cos_PI2, sin_PI2.
  generalize (PI / 2). intros t. evaluate. field.
Qed.

Theorem design_153_has_an_extremum : let w := sqrt (sqrt 2 - 1) in let t := 1 + sqrt 2 in
  exists c2 c3, (-1.47799 <= c2 <= -1.47798 /\ 1.63194 <= c3 <= 1.63195) /\
  Dn (pattern 1 1 (-1) w) [1; c2; c3] t = 0 /\
  has_an_extremum (fun w => real_and_pair (-1) w [1; c2; c3]) w t.
Proof. cbv zeta. solved_for 1. Qed.

Theorem design_163_has_an_extremum : let w := sqrt (sqrt 3) in let t := 1 + sqrt 3 in
  exists c3 c4, (0.73121 <= c3 <= 0.73122 /\ -10.9243 <= c4 <= -10.9242) /\
  Dn (pattern 2 1 (-1) w) [1; 0; c3; c4] t = 0 /\
  has_an_extremum (fun w => double_real_and_pair (-1) w [1; 0; c3; c4]) w t.
Proof. cbv zeta. solved_for 1. Qed.

Theorem design_172_has_an_extremum :
  has_an_extremum (fun a => double_pair a (sqrt 3) [1; 0; -8; 32]) (-1) 1.
Proof.
  extremum 1. evaluate. assert (H : sqrt 3 * sqrt 3 = 3) by (apply sqrt_sqrt; lra).
  field [H]. interval.
Qed.

Theorem design_181_has_an_extremum :
  exists c4 c5, (-4.9426 <= c4 <= -4.9425 /\ 17.6552 <= c5 <= 17.6553) /\
  Dn (pattern 1 2 (-1) 1) [1; 0; 0; c4; c5] 3 = 0 /\
  has_an_extremum (fun w => real_and_double_pair (-1) w [1; 0; 0; c4; c5]) 1 3.
Proof. solved_for 1. Qed.

(* The frequency is a root of a polynomial, and lies in this range. *)
Theorem design_145_has_an_extremum w : 0.7606336796392 <= w <= 0.7606336796393 ->
  let t := 3 + 2 / (1 + w * w) in
  exists c4 c5, (-1.783021 <= c4 <= -1.783020 /\ 3.433008 <= c5 <= 3.433009) /\
  Dn (pattern 3 1 (-1) w) [1; 0; 0; c4; c5] t = 0 /\
  has_an_extremum (fun w => triple_real_and_pair (-1) w [1; 0; 0; c4; c5]) w t.
Proof. intros Hw. cbv zeta. solved_for 1. Qed.
