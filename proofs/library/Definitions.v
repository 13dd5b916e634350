(** * The terms that the theorems use *)

Set Warnings "-ambiguous-paths".
From Coq Require Export QArith Qreals Reals Lra Lia List Bool.
From Coquelicot Require Export Coquelicot.
From Bignums Require Export BigZ.
Export ListNotations.
Open Scope R_scope.

(** A signal is a function of an instant: a real number, or the index of a sample. [clock] gives
    its time, and [gap] the time from one instant to the next. *)
Record timebase := { instant : Type; clock : instant -> R; gap : R }.
Definition continuous_time := {| instant := R; clock t := t; gap := 0 |}.
Definition discrete_time := {| instant := nat; clock := INR; gap := 1 |}.

(** The metrics of a step response y, from its error in percent, e = 100 (y / final - 1).
    [is_lub S v] says that v is the least upper bound of the set S. *)
Section Metrics.
Variables (T : timebase) (e : instant T -> R).

Definition is_overshoot := is_lub (fun v => v = 0 \/ exists t, 0 <= clock T t /\ v = e t).

Definition is_settling_time band := is_lub (fun v =>
  v = 0 \/ exists t, 0 <= clock T t /\ band <= Rabs (e t) /\ v = clock T t + gap T).

Definition first_reaches level := is_lub (fun v => forall t, 0 <= clock T t < v -> e t < level).

Definition is_rise_time low high v :=
  exists t1 t2, first_reaches (low - 100) t1 /\ first_reaches (high - 100) t2 /\ v = t2 - t1.
End Metrics.

(** A stationary point is listed by its kind and an interval of time. *)
Inductive kind := Maximum | Minimum | Multiple.
Definition point := (kind * Q * Q)%type.
Definition inside (t : R) (p : point) := let '(_, a, b) := p in Q2R a <= t <= Q2R b.

(** The interval holds exactly one stationary point, which is simple and of that kind. Of a
    multiple one, only the interval is stated. *)
Definition is_as_listed (x : R -> R) (p : point) :=
  let one := exists! t, inside t p /\ Derive x t = 0 in
  match p with
  | (Maximum, _, _) => one /\ forall t, inside t p -> Derive_n x 2 t < 0
  | (Minimum, _, _) => one /\ forall t, inside t p -> 0 < Derive_n x 2 t
  | (Multiple, _, _) => True
  end.

(** In discrete time, what x does from each of the samples a, ..., b to the next. *)
Inductive direction := Rises | Falls | Stays.
Definition moves (x : nat -> R) (run : direction * Q * Q) :=
  let '(d, a, b) := run in forall k, Q2R a <= INR k <= Q2R b ->
  match d with Rises => x k < x (S k) | Falls => x (S k) < x k | Stays => x (S k) = x k end.
