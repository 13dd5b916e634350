(** * From the checker's inequalities to the peak and the step metrics *)

From Extremal Require Import Definitions Dyadic Flow Search Checker.

Definition is_instant T a := 0 <= a /\ exists t, clock T t = a.
Lemma any_time a : 0 <= a -> is_instant continuous_time a.
Proof. split; [| exists a]; easy. Qed.
Lemma sample_time k : 0 <= IZR k -> clock discrete_time (Z.to_nat k) = IZR k.
Proof. intros H%le_IZR. cbn. now rewrite INR_IZR_INZ, Z2Nat.id. Qed.
Lemma any_sample k : 0 <= Q2R (k # 1) -> is_instant discrete_time (Q2R (k # 1)).
Proof.
  replace (Q2R _) with (IZR k) by (unfold Q2R; cbn; field).
  split; [| exists (Z.to_nat k); apply sample_time]; easy.
Qed.

(** Side conditions on constants. *)
Ltac constants :=
  try (apply any_time || apply any_sample);
  cbn [clock gap continuous_time discrete_time]; unfold Q2R; cbn [Qnum Qden]; lra.

Lemma claim_number {P : claim -> Prop} {claims} (H : List.Forall P claims) i :
  match nth_error claims i with Some c => P c | None => True end.
Proof.
  destruct nth_error eqn:E; [| easy]. eapply Forall_forall; [apply H | eapply nth_error_In, E].
Qed.

Lemma bracket (S : R -> Prop) lo hi : (exists v, S v /\ lo <= v) -> (forall v, S v -> v <= hi) ->
  exists v, is_lub S v /\ lo <= v <= hi.
Proof.
  intros (w & A & L) H. destruct (completeness S) as [v V]; [now exists hi | now exists w |].
  exists v. split; [easy |]. split; [apply Rle_trans with (1 := L) |]; now apply V.
Qed.

Section Metrics.
Context {T : timebase} (C : calculus T) {Y : instant T -> nat -> R}.
Notation e := (fun t => Y t 0%nat).
Notation always strict s h a := (holds T Y (Claim strict 0 s h a None)).
Notation once s h a := (holds T Y (Claim false 0 s h a%Q (Some a%Q))).

Lemma at_instant {s h a} : once s h a -> is_instant T (Q2R a) ->
  exists t, clock T t = Q2R a /\ 0 <= clock T t /\ IZR s * Y t 0%nat <= Q2R h.
Proof. intros H (P & t & E). exists t. repeat split; [| | apply (H t); cbn]; lra. Qed.

Lemma peak_bound {h} bound : always false 1 h 0 -> always false (-1) h 0 -> Q2R h <= bound ->
  forall t, 0 <= clock T t -> Rabs (Y t 0%nat) <= bound.
Proof.
  intros A B L t P. assert (Z : Q2R 0 <= clock T t) by now rewrite RMicromega.Q2R_0.
  generalize (A t P Z I) (B t P Z I). cbn. intros. apply Rabs_le. lra.
Qed.

Lemma peak_reached {s h a} v t : once s h a -> clock T t = Q2R a ->
  0 <= Q2R a /\ -1 <= IZR s <= 1 /\ v <= - Q2R h -> v <= Rabs (Y t 0%nat).
Proof.
  intros H E (P & S & L). assert (B : IZR s * Y t 0%nat <= Q2R h) by (apply (H t); cbn; lra).
  split_Rabs; nra.
Qed.

Lemma overshoot_between {h} lo hi : always false 1 h 0 ->
  lo <= 0 \/ (exists l a, once (-1) l a /\ is_instant T (Q2R a) /\ lo <= - Q2R l) ->
  0 <= Q2R h <= hi -> exists v, is_overshoot T e v /\ lo <= v <= hi.
Proof.
  intros H L B. apply bracket.
  - destruct L as [L | (l & a & A & I & L)]; [exists 0; auto |].
    destruct (at_instant A I) as (t & _ & P & V). exists (Y t 0%nat). split; [eauto | lra].
  - intros v [-> | (t & P & ->)]; [lra |]. generalize (H t P). cbn. rewrite RMicromega.Q2R_0.
    intros G. specialize (G P I). lra.
Qed.

Lemma settling_between {h b} band lo hi : always true 1 h b -> always true (-1) h b ->
  lo <= 0 \/ (exists s l a, once s l a /\ is_instant T (Q2R a) /\
              -1 <= IZR s <= 1 /\ band <= - Q2R l /\ lo <= Q2R a + gap T) ->
  is_instant T (Q2R b) -> Q2R h <= band /\ Q2R b <= hi ->
  exists v, is_settling_time T e band v /\ lo <= v <= hi.
Proof.
  intros A B L (Pb & u & U) [Hh Hb]. apply bracket.
  - destruct L as [L | (s & l & a & O & I & S & Hl & L)]; [exists 0; auto |].
    destruct (at_instant O I) as (t & E & P & V). exists (clock T t + gap T). split; [| lra].
    right. exists t. repeat split; [easy | split_Rabs; nra].
  - intros v [-> | (t & P & V & ->)]; [lra |].
    destruct (Rlt_le_dec (clock T t) (clock T u)) as [S%(spacing _ C) | S]; [lra |].
    rewrite U in S. generalize (A t P S I) (B t P S I). cbn. split_Rabs; lra.
Qed.

Lemma reaching_between {l b} level lo : once (-1) l b ->
  lo <= 0 \/ (exists h a, holds T Y (Claim true 0 1 h 0 (Some a)) /\ is_instant T (Q2R a) /\
              Q2R h <= level /\ lo <= Q2R a + gap T) ->
  is_instant T (Q2R b) -> level <= - Q2R l ->
  exists v, first_reaches T e level v /\ lo <= v <= Q2R b.
Proof.
  intros O L I Hl. apply bracket.
  - exists lo. split; [intros t P | lra].
    destruct L as [L | (h & a & H & (_ & u & U) & Hh & L)]; [lra |].
    destruct (Rlt_le_dec (clock T u) (clock T t)) as [S%(spacing _ C) | S]; [lra |].
    enough (1 * Y t 0%nat < Q2R h) by lra. apply (H t); cbn; rewrite ?RMicromega.Q2R_0; lra.
  - intros v H. destruct (at_instant O I) as (t & E & P & V). apply Rnot_lt_le. intros S.
    lapply (H t); lra.
Qed.

Lemma rise_between low high a1 b1 a2 b2 lo hi :
  (exists v, first_reaches T e (low - 100) v /\ a1 <= v <= b1) ->
  (exists v, first_reaches T e (high - 100) v /\ a2 <= v <= b2) ->
  low <= high /\ (lo <= a2 - b1 \/ lo <= 0) /\ b2 - a1 <= hi ->
  exists v, is_rise_time T e low high v /\ lo <= v <= hi.
Proof.
  intros (t1 & A & I) (t2 & B & J) (L & H). exists (t2 - t1). split; [now exists t1, t2 |].
  enough (t1 <= t2) by lra. apply A. intros v V. apply B. intros t P%V. lra.
Qed.
End Metrics.

(** In discrete time the metrics count samples. *)
Lemma in_time (P : R -> Prop) dt a b lo hi : (exists v, P v /\ a <= v <= b) ->
  0 < dt /\ lo <= a * dt /\ b * dt <= hi -> exists v, P v /\ lo <= v * dt <= hi.
Proof. intros (v & H & I) J. exists v. split; [easy | nra]. Qed.

Lemma each_exists {A} (P Q : A -> Prop) : (forall a, P a -> Q a) -> ex P -> ex Q.
Proof. intros H [a Pa]. eauto. Qed.
