(** * The checker: from an equation and a certificate to inequalities about every solution *)

From Extremal Require Import Definitions Dyadic Flow Search.

(** sign * (derivative of that order) is below the height, from one time to another or for ever. *)
Record claim := Claim
  { strict : bool; order : nat; sign : Z; height : Q; from : Q; until : option Q }.
Definition holds T (Y : instant T -> nat -> R) c := forall t, 0 <= clock T t ->
  Q2R (from c) <= clock T t -> match until c with Some b => clock T t <= Q2R b | None => True end ->
  (if strict c then Rlt else Rle) (IZR (sign c) * Y t (order c)) (Q2R (height c)).

(** The problem in integers. With W = w, w', w'', ... or w(k), w(k+1), ...: [equation] applied to W
    is constant, W starts from [start] / [start_unit], and the signal is [output] applied to
    [start_unit] W, divided by [output_unit]. *)
Record problem := {
  equation : list Z; start : list Z; start_unit : Z; output : list Z; output_unit : Z }.

Record certificate := {
  bits : Z; depth : Z; doublings : nat; terms : nat; first_terms : nat;  (* precision and steps *)
  speed : Z;                   (* rho = 2^speed *)
  divisions : nat; shift : Z;  (* the signal is scaled by lead^divisions 2^shift *)
  reduced : poly;              (* its own equation, without cancelled factors, in rate / rho *)
  rungs : list (dyadic * dyadic); seed : poly; gain : dyadic; scales : list dyadic }.

(** The shortest step h, a polynomial that advances by it, and its error relative to M. *)
Definition stepper := certificate -> dyadic * poly * dyadic.
Definition rate_operator space := [dneg space; d1].

(** What else the checker needs of a timebase. *)
Record suits {T} (C : calculus T) space (first : stepper) := {
  space_gap : val space = gap T;
  uniqueness : forall W low lead, flows C (rate_operator space) W -> 0 < val lead ->
    (forall t j, dot (low ++ [lead]) (W t) j = 0) ->
    (forall j, (j < length low)%nat -> W (origin C) j = 0) ->
    forall t j, 0 <= clock T t -> W t j = 0;
  sampling : forall t, 0 < gap T \/ clock T t = 0 -> exists k, clock T t = INR k /\
    forall W j, flows C (rate_operator space) W -> W t j = W (origin C) (k + j)%nat;
  stepping : forall c X M t, flows C [d0; two_to (speed c)] X ->
    (forall t j, 0 <= clock T t -> Rabs (X t j) <= M) -> 0 <= clock T t ->
    let '(h, p, e) := first c in 0 < val h /\ exists u, clock T u = clock T t + val h /\
    forall j, Rabs (X u j - dot p (X t) j) <= val e * M }.

Definition numerator (a : Q) := integer (Qnum a).
Definition denominator (a : Q) := integer (Zpos (Qden a)).
Lemma fraction a : val (numerator a) = Q2R a * val (denominator a) /\ 0 < val (denominator a).
Proof.
  unfold numerator, denominator, Q2R. values. assert (0 < IZR (Zpos (Qden a))) by now apply IZR_lt.
  split; [field |]; lra.
Qed.

Section Checker.
Variables (space : dyadic) (first : stepper) (P : problem) (c : certificate).

(* The rate of the equation: it has the right-hand side 0. *)
Definition homogeneous := pmul (rate_operator space) (map integer (equation P)).
Definition scaled_rate := pscale (two_to (- speed c)) (rate_operator space).

Section Exact.
Variables (p values : poly).
(** Whether [dot G W 0] at the start could be found exactly, and its value. *)
Definition initially G :=
  let (low, high) := remainder divide_exactly p (length values) G in
  (is_zero high, inner low values).
Definition initially_zero G := let (ok, v) := initially G in ok && is_zero [v].
End Exact.

Fixpoint rate_of k G := match k with O => G | S k => pmul scaled_rate (rate_of k G) end.
Fixpoint rates k G := match k with O => [] | S k => G :: rates k (pmul scaled_rate G) end.
Fixpoint compose (q : poly) G :=
  match q with [] => [] | a :: q => padd (pscale a G) (compose q (pmul scaled_rate G)) end.

(** A claim at the start, or at a few samples, in exact arithmetic: it may hold with equality. *)
Definition exactly p values G target k :=
  match until k with
  | None => false
  | Some last_time =>
      (is_positive space || Qeq_bool last_time 0) and_then
      let a := Z.to_nat (Qnum (from k)) in let b := Z.to_nat (Qnum last_time) in
      Qeq_bool (from k) (inject_Z (Z.of_nat a)) and_then Qeq_bool last_time (inject_Z (Z.of_nat b))
      and_then forallb (fun i =>
        let scale := dpow (last p d0) i in
        let (ok, v) := initially p values (pshift i (pscale scale (rate_of (order k) G))) in
        ok && at_most (integer (sign k) * v * denominator (height k)) (target * scale))
      (seq a (S b - a))
  end.

Definition check_claim p values G unit M
    (search : nat -> (dyadic -> dyadic -> bool) -> (dyadic -> bool) -> dyadic -> dyadic -> bool)
    k :=
  let target := (numerator (height k) * (unit * dpow (two_to (- speed c)) (order k)))%d in
  let bound := divide (bits c) target (denominator (height k)) in
  let a := numerator (from k) in let da := denominator (from k) in
  let ends_before := match until k with
    | Some b => let nb := numerator b in let db := denominator b in fun t => less nb (t * db)
    | None => fun _ => false end in
  let skip := fun t u : dyadic => at_most (u * da) a or_else ends_before t in
  (Z.abs (sign k) =? 1)%Z and_then at_most (bound * denominator (height k)) target and_then
  ((negb (strict k) and_then at_most M bound) or_else
   search (order k) skip ends_before (integer (sign k)) bound or_else
   (negb (strict k) and_then exactly p values G target k)).

Definition check claims :=
  let p := homogeneous in let values := map integer (start P) in
  let scale := (dpow (last p d0) (divisions c) * two_to (shift c))%d in
  let G := pscale scale (map integer (output P)) in
  let q := reduced c in let n := length (removelast q) in let rho := two_to (speed c) in
  let found := map (initially p values) (rates n G) in
  let v := map snd found in let vanishing := compose q G in
  match lyapunov q (space * two_to (speed c - 1)) (rungs c) (seed c) (gain c) (scales c) with
  | None => false
  | Some ys =>
      is_positive (last p d0) and_then is_positive (last q d0) and_then
      (0 <? output_unit P)%Z and_then (length values =? length (removelast p)) and_then
      at_most (size (removelast q)) (last q d0) and_then forallb fst found and_then
      forallb (fun i => initially_zero p values (pshift i vanishing)) (seq 0 (length values))
        and_then
      let exact_M := (dsum size ys * size v)%d in let M := upward (bits c) exact_M in
      let '(h, step, e) := first c in
      let levels := table (bits c) q n M (doublings c) h (reduce (bits c) q n M step (e * M)) [] in
      let s := (map (down (bits c)) v, two_to (- bits c)) in
      let Ys := energy_forms (bits c) q n M ys in
      let search := is_below (bits c) q n M rho space (terms c) Ys levels s in
      forallb (check_claim p values G (scale * integer (output_unit P)) exact_M search) claims
  end.

Context {T : timebase} (C : calculus T) (suited : suits C space first).
Variables (W : instant T -> nat -> R) (forcing : R).
Notation D := (rate_operator space).
Notation values_given := (map integer (start P)).
Hypothesis flow : flows C D W.
Hypothesis solves : forall t, combination IZR (equation P) (W t) 0 = forcing.
Hypothesis starts : within 0 values_given (W (origin C)) 0.

Lemma homogeneous_spec t j : dot homogeneous (W t) j = 0.
Proof.
  revert t. induction j as [|j IH]; intros t.
  - unfold homogeneous. rewrite dot_mul.
    apply (rate_of_constant C _ _ forcing (flows_dot C _ _ (map integer (equation P)) flow 0%nat)).
    intros u. now rewrite dot_integers.
  - generalize (rate_of_constant C _ _ 0 (flows_dot C _ _ homogeneous flow j) IH t).
    cbn [rate_operator combination]. rewrite IH. values. lra.
Qed.

Lemma initially_spec G : let (ok, v) := initially homogeneous values_given G in
  ok = true -> dot G (W (origin C)) 0 = val v.
Proof.
  unfold initially. generalize (remainder_spec divide_exactly homogeneous (length values_given) G).
  destruct remainder as [low high]. intros [L E] Z.
  rewrite (E _ _ (homogeneous_spec _)), (dot_is_zero high) by easy.
  generalize (inner_spec _ _ _ _ _ L starts). intros H%Rabs_le_between. lra.
Qed.

Definition family G t j := dot (rate_of j G) (W t) 0.

Lemma dot_scaled_rate G f j :
  dot (pmul scaled_rate G) f j = val (two_to (- speed c)) * dot D (dot G f) j.
Proof. unfold scaled_rate. now rewrite dot_mul, dot_scale. Qed.

Lemma speed_inverse : val (two_to (speed c)) * val (two_to (- speed c)) = 1.
Proof. now rewrite !val_two_to, <- two_add, Z.add_opp_diag_r. Qed.

Lemma family_flows G : flows C [d0; two_to (speed c)] (family G).
Proof.
  intros j. eapply rate_ext; [apply (flows_dot C _ _ (rate_of j G) flow 0%nat) | easy |].
  intros t. cbv beta. set (d := dot D _ _). cbn [combination]. unfold family. cbn [rate_of].
  rewrite dot_scaled_rate, <- Rmult_assoc, speed_inverse. fold d. values. ring.
Qed.

Lemma compose_spec q G t j : dot q (family G t) j = dot (compose q (rate_of j G)) (W t) 0.
Proof.
  revert j. induction q as [|a q IH]; intros j; [easy |]. cbn [compose combination].
  now rewrite dot_add, dot_scale, IH.
Qed.

Lemma compose_rate q f : forall G j,
  dot (compose q (pmul scaled_rate G)) f j = dot scaled_rate (dot (compose q G) f) j.
Proof.
  induction q as [|a q IH]; intros G j; cbn [compose];
    [now rewrite (combination_zero _ scaled_rate) |].
  rewrite dot_add, dot_scale, IH, dot_mul, <- combination_linear. apply combination_same.
  intros i. now rewrite dot_add, dot_scale.
Qed.

Lemma split_last p : is_positive (last p d0) = true ->
  p = removelast p ++ [last p d0] /\ 0 < val (last p d0).
Proof. intros H. split; [apply app_removelast_last; now intros -> | now apply positive_true]. Qed.

(** The signal solves its own equation, since the defect solves the given one from rest. *)
Lemma reduced_spec q G : is_positive (last homogeneous d0) = true ->
  length values_given = length (removelast homogeneous) ->
  forallb (fun i => initially_zero homogeneous values_given (pshift i (compose q G)))
    (seq 0 (length values_given)) = true ->
  forall t j, 0 <= clock T t -> dot q (family G t) j = 0.
Proof.
  intros [E L]%split_last N H t j Pt. rewrite compose_spec. generalize 0%nat.
  induction j as [|j IH]; intros i; cbn [rate_of]; [| now rewrite compose_rate, combination_zero].
  apply (uniqueness _ _ _ suited _ (removelast homogeneous) _ (flows_dot C _ _ _ flow) L);
    [| | easy].
  - intros u k. rewrite <- E, dot_swap. apply combination_zero, homogeneous_spec.
  - intros k K. rewrite forallb_forall in H. lapply (H k); [| apply in_seq; lia].
    unfold initially_zero. generalize (initially_spec (pshift k (compose q G))).
    destruct initially as [ok v]. rewrite dot_shift, Nat.add_0_r. intros I [A Z]%andb_prop.
    apply (dot_is_zero _ (fun _ => 1) 0) in Z. cbn [combination] in Z. rewrite I by easy. lra.
Qed.

Lemma start_spec G n : forall j,
  let found := map (initially homogeneous values_given) (rates n (rate_of j G)) in
  forallb fst found = true -> length found = n /\
  within (val (two_to (- bits c))) (map (down (bits c)) (map snd found)) (family G (origin C)) j /\
  forall i, (i < n)%nat -> Rabs (family G (origin C) (j + i)) <= val (size (map snd found)).
Proof.
  induction n as [|n IH]; intros j; cbn [rates map forallb]; [intros _; repeat split; lia |].
  generalize (initially_spec (rate_of j G)). destruct (initially _ _ (rate_of j G)) as [ok v].
  cbn [fst snd length within]. intros I [A%I B]%andb_prop. fold (family G (origin C) j) in A.
  destruct (IH (S j) B) as (L & V & S). cbn [rate_of] in *. repeat split; [now f_equal | | easy |].
  - generalize (down_spec (bits c) v). intros. apply Rabs_le. lra.
  - set (rest := map snd _) in *. change (size (v :: rest)) with (dabs v + size rest)%d. values.
    generalize (Rabs_pos (val v)) (total_pos val rest). rewrite <- val_size. intros ? ? [|i] K.
    + rewrite Nat.add_0_r, A. lra.
    + rewrite <- Nat.add_succ_comm. lapply (S i); [lra | lia].
Qed.

Lemma squares_bound ys f j B : (forall i, Rabs (f i) <= B) -> 0 <= val (dsum size ys) * B /\
  sum_of_squares ys f j <= (val (dsum size ys) * B) * (val (dsum size ys) * B).
Proof.
  intros H. unfold sum_of_squares. induction ys as [|y ys IH]; cbn [dsum total]; values; [lra |].
  assert (A := dot_bound y f j B H). apply Rabs_le_between in A.
  rewrite Rmult_plus_distr_r. revert A IH. generalize (val (size y) * B) (val (dsum size ys) * B).
  intros. nra.
Qed.

Variable Y : instant T -> nat -> R.
Hypothesis derivatives : flows C [d0; d1] Y.
Hypothesis signal : forall t, IZR (output_unit P) * Y t 0%nat = combination IZR (output P) (W t) 0.

Lemma family_signal scale k : forall t, family (pscale scale (map integer (output P))) t k
  = val (scale * integer (output_unit P) * dpow (two_to (- speed c)) k) * Y t k.
Proof.
  induction k as [|k IH]; intros t.
  { unfold family. cbn [rate_of]. rewrite dot_scale, dot_integers, <- signal. values. ring. }
  assert (R := rate_ext _ C _ _ _ _ (family_flows _ k) IH (fun _ => eq_refl)).
  generalize (rate_unique _ C _ _ _ R (rate_times C _ _ _ (derivatives k)) t).
  cbn [combination]. values. intros E. apply (f_equal (Rmult (val (two_to (- speed c))))) in E.
  rewrite <- (Rmult_1_l (family _ _ _)), <- speed_inverse. cbn [pow]. lra.
Qed.

Lemma exactly_spec G target k t : 0 < val (last homogeneous d0) ->
  exactly homogeneous values_given G target k = true -> 0 <= clock T t ->
    Q2R (from k) <= clock T t ->
  match until k with Some b => clock T t <= Q2R b | None => True end ->
  IZR (sign k) * family G t (order k) * val (denominator (height k)) <= val target.
Proof.
  unfold exactly. intros L. destruct (until k) as [b|]; [| easy].
  destruct (_ || _) eqn:E; [| easy].
  destruct (Qeq_bool (from k) _) eqn:A; [| easy].
  destruct (Qeq_bool b (inject_Z _)) eqn:B; [| easy].
  assert (I : forall i, Q2R (inject_Z (Z.of_nat i)) = INR i).
  { intros i. rewrite INR_IZR_INZ. unfold Q2R; cbn. field. }
  apply Qeq_bool_eq, Qeq_eqR in A, B. rewrite I in A, B. rewrite forallb_forall. intros H Pt Lo Hi.
  destruct (sampling _ _ _ suited t) as (i & Ei & Shift).
  { rewrite <- (space_gap _ _ _ suited).
    apply orb_prop in E as [E%positive_true | E]; [auto | right].
    apply Qeq_bool_eq, Qeq_eqR in E. rewrite RMicromega.Q2R_0 in E. lra. }
  rewrite A, Ei in Lo. rewrite B, Ei in Hi. apply INR_le in Lo, Hi.
  lapply (H i); [| apply in_seq; lia].
  set (G' := pshift _ _). generalize (initially_spec G'). destruct initially as [ok v].
  intros J [V%J K%at_most_true]%andb_prop. revert K. values. rewrite <- V. unfold G', family.
  rewrite dot_shift, dot_scale, (Shift _ 0%nat (flows_dot C _ _ _ flow)). values.
  intros K. apply Rmult_le_reg_l with (1 := pow_lt _ i L). lra.
Qed.

Tactic Notation "next_test" ident(H) := match goal with |- (if ?a then _ else false) = true -> _ =>
  destruct a eqn:H; [| discriminate] end.

Theorem check_spec claims : check claims = true -> List.Forall (holds T Y) claims.
Proof.
  unfold check. set (scale := (_ * two_to (shift c))%d). set (G := pscale scale _).
  set (q := reduced c). set (n := length (removelast q)). set (found := map _ (rates n G)).
  destruct lyapunov as [ys|] eqn:Lyapunov; [| discriminate].
  next_test Lp. next_test Lq. next_test U. next_test N. next_test Slow. next_test Found.
  next_test Zero.
  apply Nat.eqb_eq in N. apply Z.ltb_lt, IZR_lt in U. apply at_most_true in Slow.
  assert (own := reduced_spec q G Lp N Zero). apply positive_true in Lp.
  destruct (split_last q Lq) as [Eq Pq]. destruct (start_spec G n 0 Found) as (Ln & Near & Small).
  cbn [rate_of] in Ln, Near, Small. fold found in Ln, Near, Small.
  assert (Two : forall e, 0 < val (two_to e)) by (intros; rewrite val_two_to; apply two_pos).
  assert (O := Req_le _ _ (eq_sym (origin_zero _ C))).
  assert (Htheta : val (space * two_to (speed c - 1)) = gap T / 2 * val (two_to (speed c))).
  { values. unfold Z.sub. rewrite (space_gap _ _ _ suited), !val_two_to, two_add.
    change (powerRZ 2 (- (1))) with (/ (2 * 1)). field. }
  assert (stable := lyapunov_spec C _ _ (family_flows G) (Two _) _ _ _ _ _ _ _ Lyapunov Htheta own).
  set (exact_M := (dsum size ys * _)%d). set (M := upward _ exact_M).
  assert (M0 : forall j, Rabs (family G (origin C) j) <= val (size (map snd found))).
  { intros j. assert (S0 := total_pos val (map snd found)). rewrite <- val_size in S0.
    eapply Rle_trans; [apply (growth n _ _ 1 S0 (Rle_refl 1) Small) | rewrite pow1; lra].
    intros i B HB. apply (recurrence_bound val _ _ _ _ _ _ Pq); [lra | rewrite <- val_size; lra |].
    generalize (own _ i O). rewrite Eq at 1. rewrite combination_app. cbn [combination]. lra. }
  assert (exact_bound : forall t j, 0 <= clock T t -> Rabs (family G t j) <= val exact_M).
  { intros t j Pt. destruct (squares_bound ys _ j _ M0) as [A B]. unfold exact_M. values.
    rewrite <- (Rabs_pos_eq _ A). apply Rsqr_le_abs_0. eapply Rle_trans; [| exact B].
    apply stable. now rewrite origin_zero; split; [apply Rle_refl |]. }
  assert (bounded : forall t j, 0 <= clock T t -> Rabs (family G t j) <= val M).
  { intros t j Pt. eapply Rle_trans; [now apply exact_bound | apply upward_spec]. }
  generalize (fun t => stepping _ _ _ suited c _ _ t (family_flows G) bounded).
  destruct (first c) as [[h step] e]. intros Step.
  destruct (table_spec (bits c) q n M (family G) own bounded (doublings c) h
              (reduce (bits c) q n M step (e * M)) []) as [H Levels]; [apply (Step _ O) | | easy |].
  { intros t Pt. destruct (Step t Pt) as (_ & u & Eu & B). exists u. split; [easy |].
    apply (reduce_spec _ _ _ _ _ own bounded); [easy |]. now values. }
  rewrite forallb_forall, Forall_forall. intros Checked k K%Checked t Pt Lo Hi. revert K.
  clear Checked Lyapunov Zero Found Step. unfold check_claim.
  set (target := (numerator _ * _)%d). set (bound := divide _ _ _). next_test Sign. next_test Bound.
  apply at_most_true in Bound. rewrite val_mul in Bound.
  assert (Hsign : IZR (sign k) = 1 \/ IZR (sign k) = -1).
  { apply Z.eqb_eq in Sign. assert (S : (sign k = 1 \/ sign k = -1)%Z) by lia.
    destruct S as [-> | ->]; auto. }
  destruct (fraction (height k)) as [Eh Ph]. assert (X := family_signal scale (order k) t).
  fold G in X.
  set (unit := (_ * dpow (two_to _) _)%d) in *.
  assert (Pu : 0 < val unit * val (denominator (height k))).
  { unfold unit, scale. values.
    repeat (assumption || apply Two || apply pow_lt || apply Rmult_lt_0_compat). }
  assert (Et : val target = Q2R (height k) * val (denominator (height k)) * val unit)
    by (unfold target; now rewrite val_mul, Eh).
  assert (weak : IZR (sign k) * family G t (order k) * val (denominator (height k)) <= val target ->
                 IZR (sign k) * Y t (order k) <= Q2R (height k)).
  { rewrite X, Et. intros. apply Rmult_le_reg_l with (1 := Pu). lra. }
  destruct (negb (strict k) and_then at_most _ _) eqn:Everywhere.
  { destruct (strict k); [easy |]. apply at_most_true in Everywhere. intros _. apply weak.
    apply Rle_trans with (2 := Bound), Rmult_le_compat_r; [lra |].
    generalize (exact_bound t (order k) Pt). intros B%Rabs_le_between.
    destruct Hsign as [-> | ->]; lra. }
  set (ends_before := match until k with Some _ => _ | None => _ end).
  assert (Ends : forall b, ends_before b = true -> clock T t < val b).
  { unfold ends_before. destruct (until k) as [b|]; [| easy]. intros a L%less_true.
    destruct (fraction b) as [E Pb]. rewrite val_mul, E in L. apply Rmult_lt_reg_r in L; lra. }
  destruct is_below eqn:Below.
  2: { destruct (strict k); [easy |]. intros E. now apply weak, exactly_spec. }
  apply (is_below_spec _ _ _ _ _ _ _ _ C _ (family_flows G) (Two _) (space_gap _ _ _ suited)
           own bounded stable _ H _ _ _ _ _ _ t Levels) in Below; rewrite ?val_integer in *;
             try assumption.
  - intros _. enough (IZR (sign k) * Y t (order k) < Q2R (height k)) by (destruct (strict k); lra).
    apply Rmult_lt_compat_r with (1 := Ph) in Below. rewrite X in Below.
    apply Rmult_lt_reg_l with (1 := Pu). lra.
  - repeat split; cbn [fst snd]; [now rewrite 2 map_length | apply Rlt_le, Two | easy].
  - intros a b. destruct (at_most (b * _) _) eqn:L; [intros _ | intros L'%Ends; lra].
    apply at_most_true in L. destruct (fraction (from k)) as [E Pb]. rewrite val_mul, E in L.
    apply Rmult_le_reg_r in L; lra.
Qed.
End Checker.

(** f(j), f(j+1), ... are the entries of the list. *)
Fixpoint agree {A} (v : A -> R) (l : list A) (f : nat -> R) j :=
  match l with [] => True | a :: l => f j = v a /\ agree v l f (S j) end.

(** How the integers of a problem describe W and the signal e. *)
Definition describes {I} P (W : I -> nat -> R) first forcing e :=
  (forall t, combination IZR (equation P) (W t) 0 = forcing) /\
  agree IZR (start P) (fun j => IZR (start_unit P) * W first j) 0 /\
  forall t, IZR (output_unit P) * e t = IZR (start_unit P) * combination IZR (output P) (W t) 0.

Theorem checked {T} (C : calculus T) space first P c claims W forcing Y :
  suits C space first -> flows C (rate_operator space) W -> flows C [d0; d1] Y ->
  describes P W (origin C) forcing (fun t => Y t 0%nat) ->
  check space first P c claims = true -> List.Forall (holds T Y) claims.
Proof.
  intros S F FY (E & I & O). set (d := IZR (start_unit P)) in *.
  assert (L : forall A (v : A -> R) p f j,
    combination v p (fun i => d * f i) j = d * combination v p f j).
  { induction p; intros; cbn; rewrite ?IHp; ring. }
  apply (check_spec _ _ _ _ C S (fun t j => d * W t j) (d * forcing)); try assumption.
  - intros j. eapply rate_ext; [apply (rate_times C d _ _ (F j)) | easy | intros; now rewrite L].
  - intros t. now rewrite L, E.
  - revert I. generalize 0%nat. induction (start P) as [|a l IH]; intros j; [easy |].
    intros [A B]. split; [| now apply IH]. values. apply Rabs_le. lra.
  - intros t. now rewrite L.
Qed.

Lemma agree_ext {A} (v : A -> R) l f g j : (forall i, f i = g i) -> agree v l f j -> agree v l g j.
Proof. intros E. revert j. induction l; intros j; cbn; [| rewrite E]; intuition. Qed.

Definition same (a : R) := a.

(** f(n+j) + a(n-1) f(n+j-1) + ... + a0 f(j) = u(j) can be solved from any n initial values. *)
Lemma recurrence_has_a_solution a u c : length c = length a -> exists f,
  (forall j, f (length a + j)%nat + combination same a f j = u j) /\ agree same c f 0.
Proof.
  intros L. set (n := length a) in *.
  set (next j (g : nat -> R) i := if i =? n + j then u j - combination same a g j else g i).
  set (first := nat_rect (fun _ => nat -> R) (fun i => nth i c 0) next).
  assert (stays : forall j k i, (i < n + j)%nat -> first (k + j)%nat i = first j i).
  { intros j k i K. induction k as [|k IH]; [easy |]. cbn. unfold next at 1.
    destruct (Nat.eqb_spec i (n + (k + j))); [lia | easy]. }
  assert (limit : forall j i, (i < n + j)%nat -> first (S i) i = first j i).
  { intros j i K. rewrite <- (stays j (S i)), Nat.add_comm, stays; [easy | lia ..]. }
  exists (fun i => first (S i) i). split.
  - intros j. rewrite (limit (S j)), (combination_ext _ _ _ (first j) j j)
      by (intros; try apply limit; lia).
    cbn. unfold next at 1. rewrite Nat.eqb_refl. fold first. ring.
  - assert (H : forall i, (i < length c)%nat -> first (S (0 + i)) (0 + i)%nat = nth i c 0)
      by (intros i K; apply (limit 0%nat); lia).
    clearbody first. revert H. generalize 0%nat. clear.
    induction c as [|b c IH]; intros j H; [easy |]. split.
    + rewrite <- (Nat.add_0_r j). apply (H 0%nat). cbn. lia.
    + apply IH. intros i K. rewrite Nat.add_succ_comm. apply (H (S i)). cbn. lia.
Qed.
