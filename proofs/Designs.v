(* The oscillatory designs of GZ2014 are not optimal: at none of them is the time tau of the extremum
   stationary in the roots. Each theorem holds for all initial values in a small box, which holds
   both the printed ones and the exact ones. *)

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
