(* The determinants of GZ2014 for n = 2 to 5, over any field: so for real roots and complex pairs
   alike. Lists of coefficients run from the highest power down, and indices from 0. *)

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

(** Lists and determinants. *)

Definition sum := fold_right add 0.
Definition product := fold_right mul 1.
Definition power x k := product (repeat x k).
Definition number k := sum (repeat 1 k).
Definition entry (l : list K) k := nth k l 0.
Definition indices {A} (l : list A) := seq 0 (length l).
Definition without {A} k (l : list A) := firstn k l ++ skipn (S k) l.
Definition table {A} (l : list K) (f : nat -> nat -> A) :=
  map (fun j => map (f j) (indices l)) (indices l).

(* Expansion along the first row. *)
Fixpoint minor (rows : list (list K)) (columns : list nat) :=
  match rows with
  | [] => 1
  | row :: lower =>
      sum (map (fun k => let term := entry row (nth k columns O) * minor lower (without k columns) in
                         if Nat.even k then term else - term) (indices columns))
  end.
Definition det rows := minor rows (indices rows).

(** The system with roots s and initial values c. *)

(* M'(s_k). *)
Definition separation s k := product (map (fun r => entry s k - r) (without k s)).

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

(* Times the product of the A_k / M'(s_k), these are GZ2014 Theorems 1 and 2. *)
Definition separations s := product (map (separation s) (indices s)).
Definition value_determinant s tau :=
  det (table s (core s tau)) = power tau (length s) * separations s.
Definition time_determinant s tau :=
  det (table s (time_core s tau))
  = power tau (length s - 1) * separations s
    * (tau * product s + sum (map (fun k => product (without k s)) (indices s))).

Ltac identity := cbv; intros; first [ring | field; assumption].

Theorem value_determinant_2 s1 s2 tau : value_determinant [s1; s2] tau.
Proof. identity. Qed.

Theorem time_determinant_2 s1 s2 tau : time_determinant [s1; s2] tau.
Proof. identity. Qed.

Theorem value_determinant_3 s1 s2 s3 tau : value_determinant [s1; s2; s3] tau.
Proof. identity. Qed.

Theorem time_determinant_3 s1 s2 s3 tau : time_determinant [s1; s2; s3] tau.
Proof. identity. Qed.

Theorem value_determinant_4 s1 s2 s3 s4 tau : value_determinant [s1; s2; s3; s4] tau.
Proof. identity. Qed.

Theorem time_determinant_4 s1 s2 s3 s4 tau : time_determinant [s1; s2; s3; s4] tau.
Proof. identity. Qed.

Theorem value_determinant_5 s1 s2 s3 s4 s5 tau : value_determinant [s1; s2; s3; s4; s5] tau.
Proof. identity. Qed.

Theorem time_determinant_5 s1 s2 s3 s4 s5 tau : time_determinant [s1; s2; s3; s4; s5] tau.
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
