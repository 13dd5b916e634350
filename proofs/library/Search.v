(** * Bounds on a solution by bisection in time

    X t j is the j-th derivative at t, divided by rho^j, and all of these are at most M. A [form]
    is a combination of the first n with a bound on its error. The form for a time step is squared
    again and again, so that any time is reached in a few steps, however stiff the equation is. *)

From Extremal Require Import Definitions Dyadic Flow.

Record form := { weights : poly; amplification : dyadic; slack : dyadic }.
Definition state := (poly * dyadic)%type.
Definition level := (dyadic * list form)%type.

(** Lazy, so that the machine skips what it doesn't need. *)
Notation "a 'or_else' b" := (if a then true else b) (at level 80, right associativity).
Notation "a 'and_then' b" := (if a then b else false) (at level 75, right associativity).

Section Search.
Variables (bits : Z) (q : poly) (n : nat) (M rho space : dyadic) (ys : list poly) (terms : nat).

Definition reduce p e :=
  let (low, high) := remainder (divide bits) q n p in
  let r := map (down bits) low in
  {| weights := r; amplification := upward bits (size r);
     slack := upward bits (e + (size (psub low r) + size high) * M) |}.
Definition raise k F := reduce (pshift k (weights F)) (slack F).
Fixpoint raised k F := match k with O => [] | S k => F :: raised k (raise 1 F) end.
Definition twice F := reduce (pmul (weights F) (weights F)) (slack F + amplification F * slack F).

(** The steps 2^k h, ..., 2 h, h. *)
Fixpoint table k (h : dyadic) F (finer : list level) :=
  match k with O => finer | S k => table k (h + h) (twice F) ((h, raised n F) :: finer) end.

Definition centre F (s : state) := inner (weights F) (fst s).
Definition radius F (s : state) := (slack F + amplification F * snd s)%d.
Definition magnitude F s := upward bits (dabs (centre F s) + radius F s).
Definition advance rows s : state :=
  (map (fun F => down bits (centre F s)) rows,
   upward bits (fold_right (fun F => dmax (radius F s)) d0 rows + two_to (- bits))).

(** Bounds on a derivative: for all later time, and over a cell by the mean value theorem. *)
Definition forever Ys s := root_above bits (dsum (fun F => let m := magnitude F s in m * m)%d Ys).
Fixpoint over_cell Fs rest width s :=
  match Fs with
  | [] => rest
  | F :: Fs => upward bits (magnitude F s + width * over_cell Fs rest width s)
  end.

Section Bisect.
Variables (skip : dyadic -> dyadic -> bool) (ends_before : dyadic -> bool) (sign bound : dyadic).
Variables (F : form) (Fs Ys Zs : list form).

Definition cell_is_below h s :=
  let c := centre F s in
  let top := (sign * c + radius F s)%d in
  less top bound and_then
  ((less (dabs c) bound and_then less (forever Ys s) bound) or_else
   let width := (rho * (h - space))%d in
   less (top + width * over_cell Fs (forever Zs s) width s) bound).

Fixpoint bisect (finer : list level) (h t : dyadic) s :=
  skip t (t + h)%d or_else cell_is_below h s or_else
  match finer with
  | [] => false
  | (h, rows) :: finer => bisect finer h t s and_then bisect finer h (t + h) (advance rows s)
  end.

Definition cover (levels : list level) s :=
  match levels with
  | [] => false
  | (h, rows) :: finer =>
      (ends_before h or_else less (forever Ys (advance rows s)) bound) and_then bisect finer h d0 s
  end.
End Bisect.

Definition energy_forms := map (fun y => reduce y d0) ys.
Definition is_below Ys levels s k skip ends_before sign bound :=
  let F := raise k (reduce [d1] d0) in
  cover skip ends_before sign bound F (raised terms (raise 1 F))
    (map (raise k) Ys) (map (raise (terms + S k)) Ys) levels s.

Context {T : timebase} (C : calculus T) (X : instant T -> nat -> R).
Notation time := (clock T).
Hypotheses (flow : flows C [d0; rho] X) (rho_pos : 0 < val rho) (space_gap : val space = gap T).
Hypothesis equation : forall t j, 0 <= time t -> dot q (X t) j = 0.
Hypothesis bounded : forall t j, 0 <= time t -> Rabs (X t j) <= val M.
Hypothesis stable :
  forall j t u, 0 <= time t <= time u -> X u j * X u j <= sum_of_squares ys (X t) j.

(** F gives the sequence g from the sequence f. *)
Definition gives F (f g : nat -> R) :=
  (length (weights F) <= n)%nat /\ val (size (weights F)) <= val (amplification F) /\
  forall j, Rabs (g j - dot (weights F) f j) <= val (slack F).
Definition holds_state (s : state) f :=
  length (fst s) = n /\ 0 <= val (snd s) /\ within (val (snd s)) (fst s) f 0.

Lemma reduce_spec p e t g : 0 <= time t ->
  (forall j, Rabs (g j - dot p (X t) j) <= val e) -> gives (reduce p e) (X t) g.
Proof.
  intros P H. unfold reduce. generalize (remainder_spec (divide bits) q n p).
  destruct remainder as [low high]. intros [L E]. unfold gives; cbn [weights amplification slack].
  split; [now rewrite map_length |]. split; [apply upward_spec |]. intros j.
  eapply Rle_trans; [| apply upward_spec]. values. specialize (H j).
  rewrite E in H by (intros; now apply equation).
  assert (A := dot_bound (psub low (map (down bits) low)) (X t) j _ (fun i => bounded t i P)).
  assert (B := dot_bound high (X t) (n + j) _ (fun i => bounded t i P)). rewrite dot_sub in A.
  apply Rabs_le_between in A, B, H. apply Rabs_le. lra.
Qed.

Lemma exact_spec p t : 0 <= time t -> gives (reduce p d0) (X t) (dot p (X t)).
Proof. intros P. apply reduce_spec; [easy |]. intros j. values. apply Rabs_le. lra. Qed.

Lemma raise_spec k F t g : 0 <= time t ->
  gives F (X t) g -> gives (raise k F) (X t) (fun j => g (k + j)%nat).
Proof. intros P H. apply reduce_spec; [easy |]. intros j. rewrite dot_shift. apply H. Qed.

Lemma twice_spec F t f g : 0 <= time t -> gives F (X t) f -> gives F f g -> gives (twice F) (X t) g.
Proof.
  intros P (_ & S & A) (_ & _ & B). apply reduce_spec; [easy |]. intros j. rewrite dot_mul. values.
  assert (D := dot_bound (weights F) (fun i => -1 * dot (weights F) (X t) i + f i) j (val (slack
    F))).
  rewrite combination_linear in D. lapply D; [clear D; intros D |].
  - assert (N := Rle_trans _ _ _ (Rabs_pos _) (B j)). specialize (B j).
    apply Rabs_le_between in B, D. apply Rabs_le. nra.
  - intros i. replace (_ + _) with (f i - dot (weights F) (X t) i) by ring. apply A.
Qed.

Lemma centre_spec F s f g : holds_state s f -> gives F f g ->
  - val (radius F s) <= g 0%nat - val (centre F s) <= val (radius F s).
Proof.
  intros (L & P & W) (L' & S & H). specialize (H 0%nat).
  apply (inner_spec _ (weights F)) in W; [| lia]. unfold radius, centre. values.
  apply Rabs_le_between in W, H. nra.
Qed.

Lemma magnitude_spec F s f g : holds_state s f -> gives F f g ->
  Rabs (g 0%nat) <= val (magnitude F s).
Proof.
  intros S G. eapply Rle_trans; [| apply upward_spec]. values.
  generalize (centre_spec F s f g S G) (proj1 (Rabs_le_between _ _) (Rle_refl (Rabs (val (centre F
    s))))).
  intros. apply Rabs_le. lra.
Qed.

(** The forms give g(j), g(j+1), ... *)
Fixpoint give Fs f (g : nat -> R) j :=
  match Fs with
  | [] => True
  | F :: Fs => (exists h, gives F f h /\ h 0%nat = g j) /\ give Fs f g (S j)
  end.

Lemma raised_spec k t g : 0 <= time t -> forall F h j, gives F (X t) h ->
  (forall i, h i = g (j + i)%nat) -> give (raised k F) (X t) g j /\ length (raised k F) = k.
Proof.
  intros P. induction k as [|k IH]; intros F h j G E; [easy |].
  destruct (IH _ _ (S j) (raise_spec 1 F t h P G)) as [A B].
  { intros i. rewrite E. f_equal. lia. }
  split; [split; [| easy] | cbn; now f_equal]. exists h. now rewrite E, Nat.add_0_r.
Qed.

Lemma advance_spec rows s f g : holds_state s f -> give rows f g 0 /\ length rows = n ->
  holds_state (advance rows s) g.
Proof.
  intros S [G L]. split; [cbn; now rewrite map_length |]. cbn [advance fst snd].
  set (worst := fold_right _ d0). generalize (upward_spec bits (worst rows + two_to (- bits))).
  generalize (val (upward bits (worst rows + two_to (- bits)))). intros e. values.
  assert (U : 0 < val (two_to (- bits))) by (rewrite val_two_to; apply two_pos).
  clear L. revert G. generalize 0%nat. induction rows as [|F rows IH]; intros j.
  { cbn [worst fold_right map within]. values. intros. split; [lra | easy]. }
  intros [(h & H & E) G]. change (worst (F :: rows)) with (dmax (radius F s) (worst rows)).
  destruct (dmax_spec (radius F s) (worst rows)). intros B. destruct (IH _ G) as [P W]; [lra |].
  repeat split; try easy. rewrite <- E.
  generalize (centre_spec F s f h S H) (down_spec bits (centre F s)). intros. apply Rabs_le. lra.
Qed.

Lemma forever_spec k s t u : holds_state s (X t) -> 0 <= time t <= time u ->
  Rabs (X u k) <= val (forever (map (raise k) energy_forms) s).
Proof.
  intros S I. apply root_above_spec. eapply Rle_trans; [apply (stable k t u I) |].
  unfold energy_forms, sum_of_squares. clear stable.
  induction ys as [|y rest IH]; cbn [map dsum total]; values; [lra |].
  apply Rplus_le_compat; [| exact IH].
  assert (H := magnitude_spec _ _ _ _ S (raise_spec k _ t _ (proj1 I) (exact_spec y t (proj1 I)))).
  cbv beta in H. rewrite Nat.add_0_r in H. apply Rabs_le_between in H. nra.
Qed.

Lemma drift_spec j t u w B : time t <= time u -> val rho * (time u - time t) <= w ->
  (forall v, time t <= time v <= time u -> Rabs (X v (S j)) <= B) ->
  - (w * B) <= X u j - X t j <= w * B.
Proof.
  intros L W H. assert (D := drift C X rho flow rho_pos j t u B L H).
  assert (0 <= B) by (apply Rle_trans with (1 := Rabs_pos (X t (S j))), H; lra).
  apply Rabs_le_between in D. nra.
Qed.

Lemma over_cell_spec s t rest width : holds_state s (X t) -> forall Fs j, give Fs (X t) (X t) j ->
  (forall u, time t <= time u -> Rabs (X u (length Fs + j)) <= val rest) ->
  forall u, time t <= time u -> val rho * (time u - time t) <= val width ->
  Rabs (X u j) <= val (over_cell Fs rest width s).
Proof.
  intros S. induction Fs as [|F Fs IH]; intros j G H u L W; [now apply H |].
  destruct G as [(h & G & E) Gs]. cbn [over_cell]. eapply Rle_trans; [| apply upward_spec]. values.
  assert (A := magnitude_spec _ _ _ _ S G). rewrite E in A. apply Rabs_le_between in A.
  assert (D := drift_spec j t u _ (val (over_cell Fs rest width s)) L W).
  lapply D; [intros; apply Rabs_le; lra |]. intros v I. apply IH; [easy | | easy | nra].
  rewrite <- Nat.add_succ_comm. exact H.
Qed.

(** F advances any instant by h. *)
Definition steps h F :=
  forall t, 0 <= time t -> exists u, time u = time t + val h /\ gives F (X t) (X u).
Fixpoint halves (levels : list level) (H : R) :=
  match levels with
  | [] => True
  | (h, rows) :: finer =>
      H = 2 * val h /\ 0 < val h /\ (exists F, steps h F /\ rows = raised n F) /\
        halves finer (val h)
  end.

Lemma table_spec k : forall h F finer, 0 < val h -> steps h F -> halves finer (val h) ->
  exists H, halves (table k h F finer) H.
Proof.
  induction k as [|k IH]; intros h F finer P S H; [now exists (val h) |].
  apply IH; values; [lra | |].
  - intros t Pt. destruct (S t Pt) as (u & U & A). destruct (S u) as (v & V & B); [lra |].
    exists v. values. split; [lra | now apply twice_spec with (X u)].
  - repeat split; [lra | easy | now exists F | easy].
Qed.

Lemma step_spec h rows s t : (exists F, steps h F /\ rows = raised n F) -> 0 <= time t ->
  holds_state s (X t) -> exists u, time u = time t + val h /\ holds_state (advance rows s) (X u).
Proof.
  intros (F & H & ->) P S. destruct (H t P) as (u & U & G). exists u. split; [easy |].
  apply (advance_spec _ _ _ _ S). now apply raised_spec with (X u).
Qed.

Theorem is_below_spec levels H s k skip ends_before sign bound u :
  halves levels H -> holds_state s (X (origin C)) -> val sign = 1 \/ val sign = -1 -> 0 <= time u ->
  (forall a b, skip a b = true -> ~ val a <= time u < val b) ->
  (forall b, ends_before b = true -> time u < val b) ->
  is_below energy_forms levels s k skip ends_before sign bound = true ->
  val sign * X u k < val bound.
Proof.
  intros Hl S0 Hsign Pu Hskip Hend. unfold is_below.
  set (F := raise k _). set (Fs := raised terms _).
  set (Ys := map (raise k) _). set (Zs := map (raise (_ + _)) _).
  assert (late : forall s t, holds_state s (X t) -> 0 <= time t <= time u ->
    less (forever Ys s) bound = true -> val sign * X u k < val bound).
  { intros s' t S I L%less_true. assert (B := forever_spec k s' t u S I). fold Ys in B.
    apply Rabs_le_between in B. destruct Hsign as [-> | ->]; lra. }
  assert (cell : forall h s t, holds_state s (X t) -> 0 <= time t <= time u ->
    time u + gap T <= time t + val h ->
    cell_is_below sign bound F Fs Ys Zs h s = true -> val sign * X u k < val bound).
  { intros h s' t S I W. unfold cell_is_below. destruct less; [| easy].
    destruct (less (dabs _) _ and_then _) eqn:E.
    { intros _. apply (late s' t S I). now destruct (less (dabs _) _). }
    assert (G := raise_spec k _ t _ (proj1 I) (exact_spec [d1] t (proj1 I))). fold F in G.
    assert (A := centre_spec _ _ _ _ S G). cbn [combination] in A. rewrite val_1, Nat.add_0_r in A.
    destruct (raised_spec terms t (X t) (proj1 I) _ _ (Datatypes.S k) (raise_spec 1 _ t _ (proj1 I)
      G))
      as [Gs L].
    { intros i. cbn [combination]. rewrite val_1, Nat.add_succ_r. cbn [Nat.add]. ring. }
    fold Fs in Gs, L. set (width := (rho * _)%d).
    assert (Hw : val rho * (time u - time t) <= val width) by (unfold width; values; nra).
    intros B%less_true. revert B. values.
    assert (D := drift_spec k t u _ (val (over_cell Fs (forever Zs s') width s')) (proj2 I) Hw).
    lapply D; [destruct Hsign as [-> | ->]; lra |]. intros v V.
    apply (over_cell_spec s' t _ _ S Fs _ Gs); [| easy | nra].
    intros w J. rewrite L. apply (forever_spec _ _ t); [easy | lra]. }
  assert (halving : forall finer h a s t, halves finer (val h) -> holds_state s (X t) ->
    time t = val a -> 0 <= time t <= time u -> time u < time t + val h ->
    (exists v, time v = time t + val h) ->
    bisect skip sign bound F Fs Ys Zs finer h a s = true -> val sign * X u k < val bound).
  { induction finer as [|[h' rows] finer IH]; intros h a s' t Hh S A I J [v V]; cbn [bisect];
      (destruct skip eqn:E; [destruct (Hskip _ _ E); values; lra |]);
      (destruct cell_is_below eqn:B;
       [intros _; apply (cell h s' t S I); [rewrite <- V; apply (spacing _ C); lra | easy] |]);
      [easy |].
    destruct Hh as (Eh & P & R & Hh). destruct (step_spec _ _ _ _ R (proj1 I) S) as (m & Em & Sm).
    destruct (bisect _ _ _ _ _ _ _ _ _ a _) eqn:L; [| easy].
    destruct (Rlt_le_dec (time u) (time m)).
    - intros _. apply (IH h' a s' t); try easy; [lra | now exists m].
    - apply (IH _ _ _ m); try easy; values; try lra. exists v. lra. }
  destruct levels as [|[h rows] finer]; [easy |]. destruct Hl as (_ & P & R & Hl). cbn [cover].
  assert (O := origin_zero _ C).
  destruct (step_spec _ _ _ _ R (Req_le _ _ (eq_sym O)) S0) as (m & Em & Sm).
  destruct (ends_before h or_else _) eqn:E; [| easy].
  destruct (Rlt_le_dec (time u) (time m)).
  - apply (halving _ _ _ _ (origin C)); try easy; values; try lra. now exists m.
  - intros _. apply (late _ m Sm); [lra |].
    destruct ends_before eqn:B; [apply Hend in B; lra | easy].
Qed.
End Search.
