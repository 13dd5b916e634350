(** * The listed stationary points are the only ones *)

From Extremal Require Import Definitions Dyadic Flow Search Checker Continuous.

Section Stationary.
Context {x : R -> R} (smooth : tower 1 (derivatives x)).
Notation signed strict k s a b :=
  (holds continuous_time (derivatives x) (Claim strict k s 0 a (Some b%Q))).

Lemma signed_at {strict k s a b} t : signed strict k s a b -> 0 <= Q2R a <= t /\ t <= Q2R b ->
  (if strict then Rlt else Rle) (IZR s * Derive_n x k t) 0.
Proof. intros H I. rewrite <- RMicromega.Q2R_0. apply (H t); cbn; lra. Qed.

Lemma rolle k a b : a < b -> Derive_n x k a = Derive_n x k b ->
  exists t, a < t < b /\ Derive_n x (S k) t = 0.
Proof.
  intros L E. destruct (MVT_cor2 (Derive_n x k) (fun t => 1 * Derive_n x (S k) t) a b L) as (t & M
    & I).
  - intros t _. apply is_derive_Reals, (smooth k).
  - exists t. split; [easy | nra].
Qed.

Definition covers a b (l : list point) :=
  0 <= Q2R a -> forall t, Q2R a <= t <= b -> Derive x t = 0 -> List.Exists (inside t) l.

Lemma covers_end {s a b} T : signed true 1 s a b -> T <= Q2R b -> covers a T [].
Proof.
  intros H L P t I Z. lapply (signed_at t H); [cbn; change (Derive _ t) with (Derive x t);
    nra | lra].
Qed.

Lemma covers_next {s a b} k c T l : signed true 1 s a b -> 0 <= Q2R c ->
  covers c T l -> covers a T ((k, b, c) :: l).
Proof.
  intros H Pc G P t I Z. destruct (Rle_dec t (Q2R b)) as [L|].
  { exfalso. eapply Exists_nil, (covers_end _ H (Rle_refl _) P t); easy. }
  destruct (Rle_dec t (Q2R c)); [left; cbn; lra | right; apply G; lra].
Qed.

(** A stationary point at 0 is alone up to d if the first derivative that isn't 0 keeps its sign. *)
Definition leaves k d := forall t, 0 < t <= Q2R d -> Derive_n x k t <> 0.

Lemma leaves_base {k s d} : signed true k s 0 d -> leaves k d.
Proof. intros H t I Z. lapply (signed_at t H); [nra | rewrite RMicromega.Q2R_0; lra]. Qed.

Lemma leaves_next {k d} : signed false k 1 0 0 -> signed false k (-1) 0 0 -> leaves (S k) d ->
  leaves k d.
Proof.
  intros A B H t I Z. destruct (rolle k 0 t) as (s & J & E); [easy | | apply (H s); lra].
  generalize (signed_at 0 A) (signed_at 0 B). rewrite RMicromega.Q2R_0. lra.
Qed.

Lemma covers_start k d T l : leaves 1 d -> 0 <= Q2R d -> covers d T l ->
  covers 0 T ((k, 0%Q, 0%Q) :: l).
Proof.
  intros H Pd G _ t. rewrite RMicromega.Q2R_0. intros [[P | <-] L] Z.
  - destruct (Rle_dec t (Q2R d)); [now destruct (H t) | right; apply G; lra].
  - left. cbn. rewrite RMicromega.Q2R_0. lra.
Qed.

Lemma covers_all T l : covers 0 T l -> forall t, 0 <= t <= T -> Derive x t = 0 ->
  List.Exists (inside t) l.
Proof. unfold covers. rewrite RMicromega.Q2R_0. intros H. apply H, Rle_refl. Qed.

(** The slope changes sign from b to c, and is monotone there. *)
Lemma simple_point {s1 s2 a d} (top : bool) b c : let s := (if top then 1 else -1)%Z in
  signed s1 1 (- s) a b -> signed s2 1 s c d -> signed true 2 s b c ->
  0 <= Q2R a <= Q2R b /\ Q2R b <= Q2R c <= Q2R d ->
  is_as_listed x (if top then Maximum else Minimum, b, c).
Proof.
  intros s A B H I. assert (Hs : IZR s = if top then 1 else -1) by now destruct top.
  assert (curved : forall t, Q2R b <= t <= Q2R c -> IZR s * Derive_n x 2 t < 0)
    by (intros t J; apply (signed_at t H); lra).
  assert (one : exists! t, Q2R b <= t <= Q2R c /\ Derive x t = 0).
  { assert (A' : IZR (- s) * Derive x (Q2R b) <= 0)
      by (destruct s1; [apply Rlt_le |]; apply (signed_at _ A); lra).
    assert (B' : IZR s * Derive x (Q2R c) <= 0)
      by (destruct s2; [apply Rlt_le |]; apply (signed_at _ B); lra).
    rewrite opp_IZR, Hs in *.
    destruct (IVT_cor (Derive x) (Q2R b) (Q2R c)) as (t & J & Z); [| easy | destruct top; nra |].
    { intros t. apply continuity_pt_filterlim, (ex_derive_continuous (Derive x)). eexists.
      apply (smooth 1%nat). }
    exists t. split; [easy |]. intros u [K Z'].
    destruct (Rtotal_order t u) as [L | [L | L]]; [| easy |];
      (destruct (rolle 1 _ _ L) as (v & V & E); [transitivity 0; [assumption | now symmetry] |]);
      lapply (curved v); nra. }
  rewrite Hs in curved. destruct top; (split; [exact one | intros t J%curved; lra]).
Qed.
End Stationary.
