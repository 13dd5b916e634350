(** * Discrete time: a solution exists, and the checker applies to every solution *)

From Extremal Require Import Definitions Dyadic Flow Search Checker.

Definition differencing : calculus discrete_time.
Proof.
  refine (Build_calculus discrete_time (fun f f' => forall k, f (S k) = f k + f' k) 0%nat eq_refl
            _ _ _ _ _ _ _); cbn [clock gap instant discrete_time].
  - intros t u H%INR_lt. rewrite <- S_INR. now apply le_INR.
  - intros f f' g g' H E E' k. now rewrite <- !E, <- E'.
  - intros f f' g' A B k. generalize (A k) (B k). lra.
  - intros. ring.
  - intros a f f' g g' A B k. rewrite A, B. ring.
  - intros f f' H k. rewrite H. field.
  - intros f f' t u B H L%INR_le. induction L as [|u L%le_INR IH]; [lra |]. rewrite S_INR, H.
    intros A.
    lapply (A u); [| lra]. lapply IH; [lra |]. intros s I. apply A. lra.
Defined.

Definition one_sample : stepper := fun c => (d1, [d1; two_to (speed c)], d0).

Lemma differencing_suits : suits differencing d1 one_sample.
Proof.
  assert (shifts : forall W, flows differencing (rate_operator d1) W ->
                   forall k j, W k j = W 0%nat (k + j)%nat).
  { intros W H k. induction k as [|k IH]; intros j; [easy |].
    rewrite (H j k), Nat.add_succ_comm, <- IH.
    cbn [rate_operator combination]. values. ring. }
  split.
  - apply val_1.
  - intros W low lead H L E Z t j _. rewrite (shifts W H). generalize (t + j)%nat. clear t j.
    induction n as [j IH] using lt_wf_ind. destruct (lt_dec j (length low)); [now apply Z |].
    generalize (E 0%nat (j - length low)%nat). rewrite combination_app.
    rewrite (combination_ext _ low _ (fun _ => 0) _ 0%nat), combination_zero by (intros;
      try apply IH; trivial; lia).
    replace (length low + _)%nat with j by lia. cbn [combination]. nra.
  - intros t _. exists t. split; [easy |]. intros W j H. now apply shifts.
  - intros c X M t H _ _. cbn [one_sample]. values. split; [lra |]. exists (S t).
    split; [apply S_INR |].
    intros j. rewrite (H j t). cbn [combination]. values. apply Rabs_le. lra.
Qed.

(** ** The equation x(k+n) + a(n-1) x(k+n-1) + ... + a0 x(k) = u, from the initial values c *)

Definition samples (x : nat -> R) k j := x (j + k)%nat.
Fixpoint differences (x : nat -> R) k j :=
  match j with O => x k | S j => differences x (S k) j - differences x k j end.
Definition solves_recurrence (a : list R) u (c : list R) x :=
  (forall k, x (length a + k)%nat + combination same a (samples x k) 0 = u) /\ agree same c x 0.

Theorem recurrence_solution a u c : length c = length a -> exists x, solves_recurrence a u c x.
Proof.
  intros L. destruct (recurrence_has_a_solution a (fun _ => u) c L) as (x & E & I).
  exists x. split; [intros k; rewrite <- (E k); f_equal | easy].
  apply combination_ext. intros i _. unfold samples. f_equal. lia.
Qed.

Theorem checked_recurrence P c claims x forcing e :
  describes P (samples x) 0%nat forcing e -> check d1 one_sample P c claims = true ->
  List.Forall (holds discrete_time (differences e)) claims.
Proof.
  apply (checked differencing _ _ _ _ _ _ _ (differences e) differencing_suits); intros j k;
    unfold samples; cbn [rate_operator combination differences]; values;
    rewrite <- ?Nat.add_succ_comm; ring.
Qed.

Lemma run_spec x d a b :
  let bounded strict s := holds discrete_time (differences x) (Claim strict 1 s 0 a (Some b)) in
  match d with
  | Rises => bounded true (-1)%Z
  | Falls => bounded true 1%Z
  | Stays => bounded false 1%Z /\ bounded false (-1)%Z
  end -> moves x (d, a, b).
Proof.
  intros bounded H k [A B]. assert (P := pos_INR k).
  destruct d; [| | destruct H as [G H]; specialize (G k P A B); cbn in G];
    specialize (H k P A B); cbn in H; rewrite RMicromega.Q2R_0 in *; lra.
Qed.
