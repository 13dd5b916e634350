(* The central identities of the four papers, for n = 2 to 5, over any field: so for real roots and
   complex pairs alike. Lists of coefficients run from the highest power down, and indices from 0.
   proofs/general.md proves the same for every n. *)

From Coq Require Import Arith List Field.
Import ListNotations.

Section AnyField.

Variables (K : Type) (zero one : K) (add mul sub div : K -> K -> K) (opp inv : K -> K).
Hypothesis K_is_a_field : field_theory zero one add mul sub opp div inv eq.
Add Field K_field : K_is_a_field.

Declare Scope K_scope.
Notation "0" := zero : K_scope.
Notation "1" := one : K_scope.
Infix "+" := add : K_scope.
Infix "-" := sub : K_scope.
Infix "*" := mul : K_scope.
Infix "/" := div : K_scope.
Notation "- x" := (opp x) : K_scope.
Open Scope K_scope.

(** Lists, polynomials and determinants. *)

Definition sum := fold_right add 0.
Definition product := fold_right mul 1.
Definition power x k := product (repeat x k).
Definition number k := sum (repeat 1 k).
Definition entry (l : list K) k := nth k l 0.
Definition dot u v := sum (map (fun p => fst p * snd p) (combine u v)).
Definition value p x := fold_left (fun total a => total * x + a) p 0.
Definition indices {A} (l : list A) := seq 0 (length l).
Definition without {A} k (l : list A) := firstn k l ++ skipn (S k) l.
Definition table {A} (l : list K) (f : nat -> nat -> A) :=
  map (fun j => map (f j) (indices l)) (indices l).

(* Expansion along the first row. None is an entry that is zero by its place. *)
Fixpoint sparse_det (rows : list (list (option K))) (columns : list nat) : option K :=
  match rows with
  | [] => Some 1
  | row :: lower =>
      fold_right
        (fun k rest =>
           match nth (nth k columns O) row None with
           | None => rest
           | Some a =>
               match sparse_det lower (without k columns) with
               | None => rest
               | Some minor =>
                   let term := if Nat.even k then a * minor else - (a * minor) in
                   Some (match rest with None => term | Some r => term + r end)
               end
           end)
        None (indices columns)
  end.
Definition det_with_gaps rows :=
  match sparse_det rows (indices rows) with Some d => d | None => 0 end.
Definition det rows := det_with_gaps (map (map Some) rows).

(** The system with roots s and initial values c. *)

(* M(z), the product of z - s_k. *)
Definition with_root r p := map (fun q => fst q - r * snd q) (combine (p ++ [0]) (0 :: p)).
Definition M s := fold_right with_root [1] s.

(* X = L / M: GZ2016b (18), for M with the coefficients a. *)
Definition L a c := map (fun k => dot a (rev (firstn (S k) c))) (indices c).

(* M'(s_k). *)
Definition separation s k := product (map (fun r => entry s k - r) (without k s)).

Fixpoint distinct s :=
  match s with
  | [] => True
  | r :: rest => fold_right (fun q P => r - q <> 0 /\ q - r <> 0 /\ P) (distinct rest) rest
  end.
Definition nonzero s := fold_right (fun r P => r <> 0 /\ P) True s.

(* Row k of the inverse of the Vandermonde matrix: G2009, before (7). *)
Definition inverse_row s k := map (fun a => a / separation s k) (rev (M (without k s))).
Definition A s c k := dot (inverse_row s k) c.

Definition sylvester p q :=
  let shifts r count := map (fun k => repeat None k ++ map Some r) (seq 0 (length count - 1)) in
  shifts p q ++ shifts q p : list (list (option K)).

(* By the sensitivity formula, (D + A tau)_jk = core_jk A_k / M'(s_j). Off the diagonal core_jk is
   M'(s_k) / (s_j - s_k), and on it M'(s_k) (tau - sum 1 / (s_k - s_v)): both are polynomials. *)
Definition core s tau j k :=
  let gaps := map (sub (entry s k)) (without k s) in
  if Nat.eqb j k then tau * product gaps - sum (map (fun v => product (without v gaps)) (indices gaps))
  else - product (without (if Nat.ltb j k then j else j - 1)%nat gaps).

(* Likewise F D + A + F A tau. *)
Definition time_core s tau j k :=
  if Nat.eqb j k then entry s j * core s tau j k + separation s k
  else entry s j * core s tau j k.

(* GZ2014 (31). *)
Definition Dn a c tau :=
  let n := length c in
  det (c :: tl (table c (fun i k =>
    if Nat.eqb k 0 then - (entry a (n - 1 - i) / entry a n)
    else if Nat.eqb k i then tau
    else if Nat.eqb k (S i) then - number i else 0))).

(** The claims, each for any lists. *)

(* The inverse times the Vandermonde matrix is the identity. *)
Definition inverts s := distinct s ->
  table s (fun k j => dot (inverse_row s k) (map (power (entry s j)) (indices s)))
  = table s (fun k j => if Nat.eqb k j then 1 else 0).

(* The modes A_k e^(s_k t) have the initial values c, and A_k = L(s_k) / M'(s_k). *)
Definition residues s c := distinct s ->
  map (fun i => sum (map (fun k => A s c k * power (entry s k) i) (indices s))) (indices s) = c /\
  map (A s c) (indices s)
  = map (fun k => value (L (M s) c) (entry s k) / separation s k) (indices s).

(* Sylvester's determinant of M and any l is the product of l over the roots. *)
Definition resultant s l := det_with_gaps (sylvester (M s) l) = product (map (value l) s).

(* Moving the first root from r to u, with c fixed, changes X(z) by (u - r) L(r) / ((z - u) M(z)).
   Divide by u - r and let u tend to r for the derivative. The roots need not be distinct. *)
Definition sensitivity r u s c z := nonzero (map (sub z) (u :: r :: s)) ->
  let X roots := value (L (M roots) c) z / product (map (sub z) roots) in
  X (u :: s) - X (r :: s)
  = (u - r) * value (L (M (r :: s)) c) r / product (map (sub z) (u :: r :: s)).

(* Times the product of the A_k / M'(s_k), these are GZ2014 Theorems 1 and 2. *)
Definition separations s := product (map (separation s) (indices s)).
Definition value_determinant s tau :=
  det (table s (core s tau)) = power tau (length s) * separations s.
Definition time_determinant s tau :=
  det (table s (time_core s tau))
  = power tau (length s - 1) * separations s
    * (tau * product s + sum (map (fun k => product (without k s)) (indices s))).

(* GZ2014 (29), (30). *)
Definition optimal_time s := nonzero s ->
  - sum (map (div 1) s) * entry (M s) (length s) = entry (M s) (length s - 1).

Ltac identity :=
  cbv; intros;
  repeat match goal with H : _ /\ _ |- _ => destruct H end;
  repeat match goal with
  | |- _ /\ _ => split
  | |- _ :: _ = _ :: _ => apply (f_equal2 cons)
  | |- [] = [] => reflexivity
  end;
  first [ring | field; repeat split; assumption].

(** n = 2. *)

Theorem inverts_2 s1 s2 : inverts [s1; s2].
Proof. identity. Qed.

Theorem residues_2 s1 s2 c1 c2 : residues [s1; s2] [c1; c2].
Proof. identity. Qed.

Theorem resultant_2 s1 s2 l1 l2 : resultant [s1; s2] [l1; l2].
Proof. identity. Qed.

Theorem sensitivity_2 s1 s2 u c1 c2 z : sensitivity s1 u [s2] [c1; c2] z.
Proof. identity. Qed.

Theorem value_determinant_2 s1 s2 tau : value_determinant [s1; s2] tau.
Proof. identity. Qed.

Theorem time_determinant_2 s1 s2 tau : time_determinant [s1; s2] tau.
Proof. identity. Qed.

Theorem optimal_time_2 s1 s2 : optimal_time [s1; s2].
Proof. identity. Qed.

(** n = 3. *)

Theorem inverts_3 s1 s2 s3 : inverts [s1; s2; s3].
Proof. identity. Qed.

Theorem residues_3 s1 s2 s3 c1 c2 c3 : residues [s1; s2; s3] [c1; c2; c3].
Proof. identity. Qed.

Theorem resultant_3 s1 s2 s3 l1 l2 l3 : resultant [s1; s2; s3] [l1; l2; l3].
Proof. identity. Qed.

Theorem sensitivity_3 s1 s2 s3 u c1 c2 c3 z : sensitivity s1 u [s2; s3] [c1; c2; c3] z.
Proof. identity. Qed.

Theorem value_determinant_3 s1 s2 s3 tau : value_determinant [s1; s2; s3] tau.
Proof. identity. Qed.

Theorem time_determinant_3 s1 s2 s3 tau : time_determinant [s1; s2; s3] tau.
Proof. identity. Qed.

Theorem optimal_time_3 s1 s2 s3 : optimal_time [s1; s2; s3].
Proof. identity. Qed.

(** n = 4. *)

Theorem inverts_4 s1 s2 s3 s4 : inverts [s1; s2; s3; s4].
Proof. identity. Qed.

Theorem residues_4 s1 s2 s3 s4 c1 c2 c3 c4 : residues [s1; s2; s3; s4] [c1; c2; c3; c4].
Proof. identity. Qed.

Theorem resultant_4 s1 s2 s3 s4 l1 l2 l3 l4 : resultant [s1; s2; s3; s4] [l1; l2; l3; l4].
Proof. identity. Qed.

Theorem sensitivity_4 s1 s2 s3 s4 u c1 c2 c3 c4 z :
  sensitivity s1 u [s2; s3; s4] [c1; c2; c3; c4] z.
Proof. identity. Qed.

Theorem value_determinant_4 s1 s2 s3 s4 tau : value_determinant [s1; s2; s3; s4] tau.
Proof. identity. Qed.

Theorem time_determinant_4 s1 s2 s3 s4 tau : time_determinant [s1; s2; s3; s4] tau.
Proof. identity. Qed.

Theorem optimal_time_4 s1 s2 s3 s4 : optimal_time [s1; s2; s3; s4].
Proof. identity. Qed.

(** n = 5. *)

Theorem inverts_5 s1 s2 s3 s4 s5 : inverts [s1; s2; s3; s4; s5].
Proof. identity. Qed.

Theorem residues_5 s1 s2 s3 s4 s5 c1 c2 c3 c4 c5 :
  residues [s1; s2; s3; s4; s5] [c1; c2; c3; c4; c5].
Proof. identity. Qed.

(* One root at a time: with the coefficients of M written out, the expansion would take minutes. *)
Lemma one_more_root r s l m : M s = 1 :: m ->
  det_with_gaps (sylvester (with_root r (1 :: m)) l)
  = value l r * det_with_gaps (sylvester (1 :: m) l) ->
  resultant s l -> resultant (r :: s) l.
Proof.
  unfold resultant. change (M (r :: s)) with (with_root r (M s)). intros -> -> ->. reflexivity.
Qed.

Lemma monic s : exists m, M s = 1 :: m /\ length m = length s.
Proof.
  induction s as [| r s (m & Hm & Hlength)]; [now exists [] |].
  change (M (r :: s)) with (with_root r (M s)). rewrite Hm.
  exists (tl (with_root r (1 :: m))). split.
  - unfold with_root. cbn [app combine map tl fst snd]. f_equal. ring.
  - unfold with_root. cbn [app combine map tl].
    rewrite map_length, combine_length, app_length, Nat.add_1_r, Hlength. cbn [length].
    rewrite Hlength. apply Nat.min_id.
Qed.

Theorem resultant_5 s1 s2 s3 s4 s5 l1 l2 l3 l4 l5 :
  resultant [s1; s2; s3; s4; s5] [l1; l2; l3; l4; l5].
Proof.
  do 4 match goal with |- resultant (_ :: ?s) _ =>
    let m := fresh in let Hm := fresh in let Hlength := fresh in
    destruct (monic s) as (m & Hm & Hlength); apply (one_more_root _ _ _ m Hm);
    [clear Hm; repeat (destruct m as [| ? m]; try discriminate Hlength); cbv; ring | clear m Hm Hlength]
  end.
  identity.
Qed.

Theorem sensitivity_5 s1 s2 s3 s4 s5 u c1 c2 c3 c4 c5 z :
  sensitivity s1 u [s2; s3; s4; s5] [c1; c2; c3; c4; c5] z.
Proof. identity. Qed.

Theorem value_determinant_5 s1 s2 s3 s4 s5 tau : value_determinant [s1; s2; s3; s4; s5] tau.
Proof. identity. Qed.

Theorem time_determinant_5 s1 s2 s3 s4 s5 tau : time_determinant [s1; s2; s3; s4; s5] tau.
Proof. identity. Qed.

Theorem optimal_time_5 s1 s2 s3 s4 s5 : optimal_time [s1; s2; s3; s4; s5].
Proof. identity. Qed.

(** a_n^(n-1) D_n at tau = a_(n-1) / a_n: GZ2014 (50), (126), (161) corrected, and behind (180). *)

Theorem Dn_2 a1 a2 c1 c2 : a2 <> 0 -> a2 * Dn [1; a1; a2] [c1; c2] (a1 / a2) = a1 * c1 + c2.
Proof. identity. Qed.

Theorem Dn_3 a1 a2 a3 c1 c2 c3 : a3 <> 0 ->
  power a3 2 * Dn [1; a1; a2; a3] [c1; c2; c3] (a2 / a3)
  = power a2 2 * c1 + (a3 + a1 * a2) * c2 + a2 * c3.
Proof. identity. Qed.

Theorem Dn_4 a1 a2 a3 a4 c1 c2 c3 c4 : a4 <> 0 ->
  power a4 3 * Dn [1; a1; a2; a3; a4] [c1; c2; c3; c4] (a3 / a4)
  = power a3 3 * c1 + (power a3 2 * a2 + a1 * a3 * a4 + number 2 * power a4 2) * c2
    + (number 2 * a3 * a4 + a1 * power a3 2) * c3 + power a3 2 * c4.
Proof. identity. Qed.

Theorem Dn_5 a1 a2 a3 a4 a5 c1 c2 c3 c4 c5 : a5 <> 0 ->
  power a5 4 * Dn [1; a1; a2; a3; a4; a5] [c1; c2; c3; c4; c5] (a4 / a5)
  = power a4 4 * c1
    + (a3 * power a4 3 + a2 * power a4 2 * a5 + number 2 * a1 * a4 * power a5 2
       + number 6 * power a5 3) * c2
    + (a2 * power a4 3 + number 2 * a1 * power a4 2 * a5 + number 6 * a4 * power a5 2) * c3
    + (a1 * power a4 3 + number 3 * power a4 2 * a5) * c4 + power a4 3 * c5.
Proof. identity. Qed.

End AnyField.
