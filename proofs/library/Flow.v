(** * What continuous and discrete time have in common, and a bound for all later time *)

From Extremal Require Import Definitions Dyadic.

(** [rate f f'] will say that f' is the derivative of f, or its forward difference. *)
Record calculus (T : timebase) := {
  rate : (instant T -> R) -> (instant T -> R) -> Prop;
  origin : instant T;
  origin_zero : clock T origin = 0;
  spacing : forall t u, clock T t < clock T u -> clock T t + gap T <= clock T u;
  rate_ext : forall f f' g g',
    rate f f' -> (forall t, f t = g t) -> (forall t, f' t = g' t) -> rate g g';
  rate_unique : forall f f' g', rate f f' -> rate f g' -> forall t, f' t = g' t;
  rate_constant : forall c, rate (fun _ => c) (fun _ => 0);
  rate_linear : forall a f f' g g', rate f f' -> rate g g' ->
    rate (fun t => a * f t + g t) (fun t => a * f' t + g' t);
  rate_square : forall f f', rate f f' ->
    rate (fun t => f t * f t) (fun t => 2 * (f t + gap T / 2 * f' t) * f' t);
  mean_value : forall f f' t u B, rate f f' -> clock T t <= clock T u ->
    (forall s, clock T t <= clock T s <= clock T u -> f' s <= B) ->
    f u - f t <= (clock T u - clock T t) * B
}.
Arguments rate {T}. Arguments origin {T}.

(** A sequence whose terms are bounded by the n before them grows at most geometrically. *)
Lemma growth n (f : nat -> R) M r : 0 <= M -> 1 <= r ->
  (forall j, (j < n)%nat -> Rabs (f j) <= M) ->
  (forall j B, M <= B -> (forall i, (i < n)%nat -> Rabs (f (j + i)%nat) <= B) ->
     Rabs (f (n + j)%nat) <= r * B) ->
  forall j, Rabs (f j) <= M * r * r ^ j.
Proof.
  intros P Hr start next.
  enough (H : forall j i, (i < n + j)%nat -> Rabs (f i) <= M * r ^ j)
    by (intros j; rewrite Rmult_assoc; apply (H (S j)); lia).
  induction j as [|j IH]; intros i L; cbn; [rewrite Rmult_1_r; apply start; lia |].
  assert (G : M <= M * r ^ j) by (generalize (pow_R1_Rle r j Hr); nra).
  replace (M * _) with (r * (M * r ^ j)) by ring.
  destruct (Nat.eq_dec i (n + j)) as [->|N].
  - apply next; [easy |]. intros i L'. apply IH. lia.
  - eapply Rle_trans; [apply IH; lia | nra].
Qed.

Lemma recurrence_bound {A} (v : A -> R) low lead f j r B : 0 < lead -> 0 <= B ->
  total (fun a => Rabs (v a)) low <= r * lead ->
  combination v low f j + lead * f (length low + j)%nat = 0 ->
  (forall i, (i < length low)%nat -> Rabs (f (j + i)%nat) <= B) ->
  Rabs (f (length low + j)%nat) <= r * B.
Proof.
  intros L P S E H%(combination_bound v).
  replace (combination v low f j) with (- (lead * f (length low + j)%nat)) in H by lra.
  rewrite Rabs_Ropp, Rabs_mult, (Rabs_pos_eq lead) in H by lra.
  apply Rmult_le_reg_l with lead; nra.
Qed.

(** ** The energy of Routh's ladder

    Each rung (a, b) is a step of Routh's algorithm, run backwards. It adds a square to a quadratic
    form whose rate is proportional to low * high. After the last rung low + high is a multiple of
    the equation, so the rate is a negative square. In discrete time the mean of two samples takes
    the place of x, which is the bilinear transform; theta is 0 in continuous time. *)
Definition squares := list (dyadic * poly).
Fixpoint ladder theta (rungs : list (dyadic * dyadic)) low high (V : squares) :=
  match rungs with
  | [] => (padd low high, V)
  | (a, b) :: rungs =>
      let mean := pmul [d1; theta] in
      ladder theta rungs (pscale b (mean high)) (padd (pscale a (d0 :: high)) (pscale b (mean low)))
        (map (fun '(w, y) => ((b * b * w)%d, mean y)) V ++ [((a * b)%d, high)])
  end.
Definition energy (V : squares) f j := total (fun '(w, y) => val w * (dot y f j * dot y f j)) V.
Definition power theta (V : squares) f j :=
  total (fun '(w, y) => val w * ((dot y f j + val theta * dot y f (S j)) * dot y f (S j))) V.

Lemma ladder_spec theta rungs : forall low high V,
  (forall f j, power theta V f j = dot low f j * dot high f j) ->
  let (p, V) := ladder theta rungs low high V in
  forall f j, dot p f j = 0 -> power theta V f j <= 0.
Proof.
  induction rungs as [|[a b] rungs IH]; intros low high V H; cbn [ladder].
  { intros f j. rewrite dot_add, H. nra. }
  apply IH. intros f j. set (mean := [d1; theta]).
  transitivity (val b * val b * power theta V (dot mean f) j
                + val a * val b * dot mean (dot high f) j * dot high f (S j)).
  - clear. unfold power. induction V as [|[w y] V IH]; cbn [map app total].
    + cbn [mean combination]. values. ring.
    + rewrite IH, !dot_mul, !(dot_swap mean y). values. ring.
  - rewrite H, dot_add, !dot_scale, !dot_mul, !(dot_swap _ mean). cbn [combination]. values. ring.
Qed.

(** Whether p is a multiple of q. *)
Definition divides q p :=
  let n := pred (length q) in
  let (low, high) := remainder divide_exactly q n (pscale (dpow (last q d1) (length p - n)) p) in
  is_positive (last q d1) && is_zero low && is_zero high.

Lemma positive_true x : is_positive x = true -> 0 < val x.
Proof. generalize (positive_spec x). now destruct is_positive. Qed.

Lemma divides_spec q p f j : divides q p = true -> (forall i, dot q f i = 0) -> dot p f j = 0.
Proof.
  unfold divides. set (n := pred _). set (k := (_ - n)%nat).
  generalize (remainder_spec divide_exactly q n (pscale (dpow (last q d1) k) p)).
  destruct remainder as [low high].
  intros [_ E] [[P%positive_true A]%andb_prop B]%andb_prop H. specialize (E f j H).
  rewrite dot_scale, val_pow, (dot_is_zero low), (dot_is_zero high) in E by easy.
  generalize (pow_lt _ k P). nra.
Qed.

(** [scales] are at least the roots of the weights, taken relative to [unit]. *)
Fixpoint weighted unit (V : squares) scales : option (list poly) :=
  match V, scales with
  | [], _ => Some []
  | (w, y) :: V, s :: scales =>
      if is_positive w && at_most w (s * s * unit)
      then option_map (cons (pscale s y)) (weighted unit V scales) else None
  | _, [] => None
  end.
Definition sum_of_squares (ys : list poly) f j := total (fun y => dot y f j * dot y f j) ys.

Lemma weighted_spec unit V f j : forall scales ys, weighted unit V scales = Some ys ->
  0 <= energy (tl V) f j /\ 0 <= energy V f j <= val unit * sum_of_squares ys f j.
Proof.
  unfold energy, sum_of_squares. induction V as [|[w y] V IH]; intros scales ys; cbn [weighted].
  { intros [= <-]. cbn. lra. }
  destruct scales as [|s scales]; [easy |]. destruct (_ && _) eqn:E; [| easy].
  apply andb_prop in E as [P%positive_true L%at_most_true]. rewrite !val_mul in L.
  specialize (IH scales). destruct weighted as [rest|]; [| easy]. intros [= <-].
  destruct (IH rest eq_refl) as [_ H]. cbn [total tl]. rewrite dot_scale.
  assert (S := Rle_0_sqr (dot y f j)). unfold Rsqr in S. nra.
Qed.

(** Polynomials ys with x(u)^2 <= the sum of (y x)(t)^2 for all u >= t. The ladder starts from
    [seed], so chosen that its first square is that of [gain] times x. *)
Definition lyapunov q theta rungs seed gain scales :=
  match ladder theta rungs [] seed [] with
  | (p, ((w, y) :: _) as V) =>
      let unit := (w * gain * gain)%d in
      if is_positive unit && divides q p && divides q (psub y [gain])
      then weighted unit V scales else None
  | _ => None
  end.

Section Flow.
Context {T : timebase} (C : calculus T).

Lemma rate_times a f f' : rate C f f' -> rate C (fun t => a * f t) (fun t => a * f' t).
Proof.
  intros H. eapply rate_ext; [apply (rate_linear _ _ a _ _ _ _ H (rate_constant _ _ 0)) | |];
    intros t; cbn; ring.
Qed.

Lemma rate_of_constant f f' c : rate C f f' -> (forall t, f t = c) -> forall t, f' t = 0.
Proof.
  intros H E. apply (rate_unique _ C f _ _ H).
  eapply rate_ext; [apply (rate_constant _ _ c) | |]; auto.
Qed.

(** Each term of the sequence X has the rate [dot D X]. *)
Definition flows D (X : instant T -> nat -> R) :=
  forall j, rate C (fun t => X t j) (fun t => dot D (X t) j).

Lemma flows_dot D X p : flows D X -> flows D (fun t => dot p (X t)).
Proof.
  intros H j. apply rate_ext with (fun t => dot p (X t) j) (fun t => dot p (dot D (X t)) j);
    [| easy | intros t; apply dot_swap].
  revert j. induction p; intros j; cbn [combination]; [apply rate_constant | now apply rate_linear].
Qed.

Variables (X : instant T -> nat -> R) (rho : dyadic).
Hypotheses (flow : flows [d0; rho] X) (rho_pos : 0 < val rho).

Lemma drift j t u B : clock T t <= clock T u ->
  (forall s, clock T t <= clock T s <= clock T u -> Rabs (X s (S j)) <= B) ->
  Rabs (X u j - X t j) <= (clock T u - clock T t) * (val rho * B).
Proof.
  intros L H.
  assert (G : forall a, a = 1 \/ a = -1 ->
    a * X u j - a * X t j <= (clock T u - clock T t) * (val rho * B)).
  { intros a A. apply (mean_value _ C _ _ t u _ (rate_times a _ _ (flow j)) L).
    intros s I%H%Rabs_le_between. cbn [combination]. values. destruct A as [-> | ->]; nra. }
  generalize (G 1 (or_introl eq_refl)) (G (-1) (or_intror eq_refl)). intros. apply Rabs_le. lra.
Qed.

Lemma lyapunov_spec q theta rungs seed gain scales ys :
  lyapunov q theta rungs seed gain scales = Some ys -> val theta = gap T / 2 * val rho ->
  (forall t j, 0 <= clock T t -> dot q (X t) j = 0) ->
  forall j t u, 0 <= clock T t <= clock T u -> X u j * X u j <= sum_of_squares ys (X t) j.
Proof.
  unfold lyapunov. intros H Htheta equation j t u [P L].
  assert (falls := ladder_spec theta rungs [] seed [] (fun _ _ => eq_sym (Rmult_0_l _))).
  destruct ladder as [p V].
  assert (R : rate C (fun t => energy V (X t) j) (fun t => 2 * val rho * power theta V (X t) j)).
  { clear - flow Htheta. unfold energy, power. induction V as [|[w y] V IH]; cbn [total].
    - eapply rate_ext; [apply (rate_constant _ _ 0) | |]; intros; cbn; ring.
    - eapply rate_ext;
        [apply (rate_linear _ _ (val w) _ _ _ _ (rate_square _ _ _ _ (flows_dot _ _ y flow j)) IH)
          | |];
        intros t; cbn [combination]; rewrite ?Htheta; values; ring. }
  destruct V as [|[w y] V]; [easy |]. destruct (_ && _) eqn:E; [| easy].
  apply andb_prop in E as [[U%positive_true A]%andb_prop B].
  assert (M : energy ((w, y) :: V) (X u) j - energy ((w, y) :: V) (X t) j
              <= (clock T u - clock T t) * 0).
  { apply (mean_value _ C _ _ t u _ R L). intros s I.
    enough (power theta ((w, y) :: V) (X s) j <= 0) by nra.
    apply falls, (divides_spec q); [easy |]. intros i. apply equation. lra. }
  destruct (weighted_spec _ _ (X t) j _ _ H) as (_ & _ & above).
  destruct (weighted_spec _ _ (X u) j _ _ H) as (rest & _).
  apply (divides_spec _ _ (X u) j) in B; [| intros i; apply equation; lra].
  rewrite dot_sub in B. cbn [combination] in B.
  apply Rmult_le_reg_l with (1 := U). eapply Rle_trans; [| exact above].
  unfold energy in *. cbn [total tl] in *.
  replace (dot y (X u) j) with (val gain * X u j) in M by lra. values. lra.
Qed.
End Flow.
