(* The papers' formulas for every order n, over any field: so for real roots and complex pairs alike.
   The roots s and the initial values c are lists, indices count from 0, and a polynomial is the
   function that gives its coefficient of z^i. Every definition can be computed, and
   tests/ledger/test_coq_definitions.py compares each with the Python function. *)

Set Warnings "-notation-overridden,-ambiguous-paths".
From mathcomp Require Import ssreflect ssrbool ssrfun eqtype ssrnat seq fintype bigop binomial.
From mathcomp Require Import fingroup perm ssralg zmodp poly matrix.
Import GRing.Theory.
Open Scope ring_scope.

Set Implicit Arguments.
Unset Strict Implicit.

(** The definitions. *)

Section Definitions.
Variable F : fieldType.
Implicit Types (s c : seq F) (a : nat -> F).

Definition sum n (f : nat -> F) := foldr (fun i total => f i + total) 0 (iota 0 n).
Definition product s (f : F -> F) := foldr (fun r total => f r * total) 1 s.
Definition value n a z := sum n (fun i => a i * z ^+ i).

(* M(z), the product of z - s_k. *)
Fixpoint M s i : F :=
  if s is r :: rest then (if i is j.+1 then M rest j else 0) - r * M rest i else (i == 0)%N%:R.

(* X = L / M, for M with the coefficients a: GZ2016b (18). *)
Definition L a c i := sum (size c) (fun j => a (i + j).+1 * c`_j).

(* M'(s_k), the product of s_k - s_v over the other roots. *)
Definition separation s k := product (rem s`_k s) (fun r => s`_k - r).

(* G2009 (5), its inverse, and the amplitudes A_k of (7). *)
Definition vandermonde s i k := s`_k ^+ i.
Definition inverse s k j := M (rem s`_k s) j / separation s k.
Definition A s c k := sum (size c) (fun j => inverse s k j * c`_j).

(* GZ2016a (21), for p of degree n and q of formal degree m: m rows of p, then n rows of q, each
   from its highest power down. *)
Definition shifted a by_ j := if (j < by_)%N then 0 else a (j - by_)%N.
Definition sylvester n p m q i j :=
  (if (i < m)%N then shifted p (m - i.+1) else shifted q (n + m - i.+1)) (n + m - j.+1)%N.

(* GZ2014 (30). *)
Definition optimal_time a := a 1%N / a 0%N.

(* GZ2014 (31). *)
Definition Dn_matrix a c (tau : F) i j :=
  if i == 0%N then c`_j else if j == 0%N then - (a i.+1 / a 0%N)
  else if j == i then tau else if j == i.+1 then - i%:R else 0.

(* The factor of c_j in D_n, where n = m + 1, and x ^_ d is x (x - 1) ... (x - d + 1). *)
Definition Dn_weight m a (tau : F) j :=
  if j == 0%N then tau ^+ m
  else sum (m.+1 - j) (fun d => a (j + d).+1 / a 0%N *+ (j + d).-1 ^_ d * tau ^+ (m - d.+1)).

Definition square n (f : nat -> nat -> F) := \matrix_(i < n, j < n) f i j.

End Definitions.

(** The modes. *)

Section Modes.
Variable F : fieldType.
Implicit Types (s c : seq F) (r z : F).

Lemma sumE n (f : nat -> F) : sum n f = \sum_(i < n) f i.
Proof. by rewrite -(big_mkord xpredT) /index_iota subn0 unlock. Qed.

Lemma productE s f : product s f = \prod_(r <- s) f r.
Proof. by rewrite unlock. Qed.

Definition of_roots s := \prod_(r <- s) ('X - r%:P).

Lemma ME s i : M s i = (of_roots s)`_i.
Proof.
  elim: s i => [|r s IH] i /=; first by rewrite /of_roots big_nil coef1.
  by rewrite /of_roots big_cons mulrBl coefB coefXM coefCM; case: i => [|i]; rewrite /= !IH.
Qed.

Lemma M_beyond s i : (size s < i)%N -> M s i = 0.
Proof. by move=> H; rewrite ME nth_default // size_prod_XsubC. Qed.

Lemma M_value s n z : (size s < n)%N -> \sum_(i < n) M s i * z ^+ i = \prod_(r <- s) (z - r).
Proof.
  move=> H; under [LHS]eq_bigr do rewrite ME.
  rewrite -horner_coef_wide ?size_prod_XsubC // horner_prod.
  by apply: eq_bigr => r _; rewrite hornerXsubC.
Qed.

Lemma M_rem s r i : r \in s -> M s i = M (r :: rem r s) i.
Proof. by move=> H; rewrite !ME /of_roots (perm_big _ (perm_to_rem H)). Qed.

Lemma others_vanish s r z : uniq s -> (\prod_(v <- rem r s) (z - v) == 0) = (z != r) && (z \in s).
Proof.
  move=> U; rewrite prodf_seq_eq0 -[RHS](mem_rem_uniq r U) -has_pred1.
  by apply: eq_has => v; rewrite /= subr_eq0 eq_sym.
Qed.

Lemma separation_neq0 s k : uniq s -> separation s k != 0.
Proof. by move=> U; rewrite /separation productE others_vanish // eqxx. Qed.

(* G2009, before (7). *)
Theorem vandermonde_inverse s : uniq s ->
  square (size s) (inverse s) *m square (size s) (vandermonde s) = 1%:M.
Proof.
  move=> U; apply/matrixP => k l; rewrite !mxE.
  under eq_bigr do rewrite !mxE /inverse /vandermonde mulrAC.
  rewrite -mulr_suml M_value; last by rewrite size_rem ?mem_nth // ltn_predL (leq_trans _ (ltn_ord k)).
  have [<- | N] := eqVneq k l; first by rewrite -productE divff // separation_neq0.
  apply/eqP; rewrite mulf_eq0 others_vanish // mem_nth // nth_uniq //.
  by rewrite eq_sym in N; rewrite [_ != _]N.
Qed.

(* The sum of B_k e^(s_k t) has the initial values c exactly if the B_k are the A_k. *)
Theorem amplitudes s c (B : nat -> F) : uniq s -> size c = size s ->
  (forall i : 'I_(size s), \sum_(k < size s) s`_k ^+ i * B k = c`_i) <->
  (forall k : 'I_(size s), B k = A s c k).
Proof.
  move=> /vandermonde_inverse WV E; have VW := mulmx1C WV.
  set V := square _ (vandermonde s) in WV VW; set W := square _ (inverse s) in WV VW.
  pose b := \col_(k < size s) B k; pose x := \col_(i < size s) c`_i.
  have Vb i : (V *m b) i 0 = \sum_(k < size s) s`_k ^+ i * B k.
    by rewrite mxE; apply: eq_bigr => k _; rewrite !mxE.
  have Wx k : (W *m x) k 0 = A s c k.
    by rewrite mxE /A sumE E; apply: eq_bigr => j _; rewrite !mxE.
  split=> H i.
  - rewrite -Wx; have -> : x = V *m b by apply/colP => j; rewrite Vb H mxE.
    by rewrite mulmxA WV mul1mx mxE.
  - rewrite -Vb; have -> : b = W *m x by apply/colP => j; rewrite Wx -H mxE.
    by rewrite mulmxA VW mul1mx mxE.
Qed.

Definition L_at s c z := value (size c) (L (M s) c) z.

(* One more root r multiplies L by z - r, and adds a constant. *)
Lemma L_cons r s c z : (size s < size c)%N ->
  L_at (r :: s) c z = (z - r) * L_at s c z + \sum_(j < size c) M s j * c`_j.
Proof.
  have swap t : L_at t c z = \sum_(j < size c) (\sum_(i < size c) M t (i + j).+1 * z ^+ i) * c`_j.
    rewrite /L_at /value sumE; under eq_bigr do rewrite /L sumE mulr_suml.
    rewrite exchange_big; apply: eq_bigr => j _; rewrite mulr_suml.
    by apply: eq_bigr => i _; rewrite mulrAC.
  move=> H; rewrite !swap mulr_sumr -big_split; apply: eq_bigr => -[j _] _ /=.
  rewrite mulrA -mulrDl; congr (_ * _).
  under eq_bigr do rewrite mulrBl -mulrA.
  rewrite sumrB -mulr_sumr mulrBl addrAC; congr (_ - _).
  transitivity (\sum_(i < (size c).+1) M s (i + j)%N * z ^+ i).
    by rewrite big_ord_recr /= M_beyond ?ltn_addr // mul0r addr0.
  rewrite big_ord_recl expr0 mulr1 addrC mulr_sumr; congr (_ + _).
  by apply: eq_bigr => i _; rewrite lift0 exprS mulrCA.
Qed.

Lemma L_at_root s c r : r \in s -> size c = size s ->
  L_at s c r = \sum_(j < size c) M (rem r s) j * c`_j.
Proof.
  move=> H E; have -> : L_at s c r = L_at (r :: rem r s) c r.
    rewrite /L_at /value !sumE; apply: eq_bigr => i _; rewrite /L !sumE; congr (_ * _).
    by apply: eq_bigr => j _; rewrite (M_rem _ H).
  by rewrite L_cons ?subrr ?mul0r ?add0r // E (perm_size (perm_to_rem H)).
Qed.

(* GZ2016b (19). *)
Theorem amplitudes_are_residues s c k : (k < size s)%N -> size c = size s ->
  A s c k = L_at s c s`_k / separation s k.
Proof.
  move=> H E; rewrite L_at_root ?mem_nth // /A sumE mulr_suml.
  by apply: eq_bigr => j _; rewrite /inverse mulrAC.
Qed.

(* A mode e^(r t) solves the equation, as its derivatives are r^i times itself. *)
Theorem modes_solve_the_equation s r : r \in s -> value (size s).+1 (M s) r = 0.
Proof. by move=> H; rewrite /value sumE M_value // (big_rem r) //= subrr mul0r. Qed.

(* L / M is the transform of the sum of the modes. *)
Theorem partial_fractions s c z : uniq s -> size c = size s -> z \notin s ->
  L_at s c z / product s (fun r => z - r) = sum (size s) (fun k => A s c k / (z - s`_k)).
Proof.
  move=> U E Z.
  pose P := \poly_(i < size c) L (M s) c i - \sum_(k < size s) A s c k *: of_roots (rem s`_k s).
  have at_ x : P.[x] = L_at s c x - \sum_(k < size s) A s c k * \prod_(r <- rem s`_k s) (x - r).
    rewrite hornerD hornerN horner_poly horner_sum /L_at /value sumE; congr (_ - _).
    apply: eq_bigr => k _; rewrite hornerZ horner_prod; congr (_ * _).
    by apply: eq_bigr => r _; rewrite hornerXsubC.
  have P0 : P = 0.
    apply: (roots_geq_poly_eq0 _ U).
    - apply/(all_nthP 0) => l H; rewrite rootE at_ (bigD1 (Ordinal H)) //= [X in _ - (_ + X)]big1.
        by rewrite amplitudes_are_residues // -productE divfK ?separation_neq0 // addr0 subrr.
      move=> k N; apply/eqP; rewrite mulf_eq0 others_vanish // mem_nth // nth_uniq //.
      by rewrite eq_sym in N; rewrite [_ != _]N orbT.
    - apply: leq_trans (size_add _ _) _; rewrite geq_max size_opp -{1}E size_poly /=.
      apply: leq_trans (size_sum _ _ _) _; apply/bigmax_leqP => k _.
      apply: leq_trans (size_scale_leq _ _) _.
      by rewrite size_prod_XsubC [X in (_ <= X)%N](perm_size (perm_to_rem (mem_nth 0 (ltn_ord k)))).
  have := at_ z; rewrite P0 horner0 => /esym /subr0_eq ->; rewrite sumE mulr_suml productE.
  apply: eq_bigr => k _; rewrite [in X in _ / X](big_rem s`_k) ?mem_nth //= invfM mulrACA.
  by rewrite divff ?mulr1 // others_vanish // (negbTE Z) andbF.
Qed.

(* Moving a root from r to u, with c fixed, changes X(z) by (u - r) L(r) / ((z - u) M(z)).
   Divide by u - r and let u tend to r for the derivative. The roots need not be distinct. *)
Theorem sensitivity r u s c z : size c = (size s).+1 -> z \notin u :: r :: s ->
  let X roots := L_at roots c z / product roots (fun v => z - v) in
  X (u :: s) - X (r :: s) = (u - r) * L_at (r :: s) c r / product (u :: r :: s) (fun v => z - v).
Proof.
  move=> E; rewrite !inE !negb_or -![z == _]subr_eq0 => /and3P [Hu Hr _] /=.
  rewrite !L_cons ?E // subrr mul0r add0r !invfM !mulrA -mulrBl; congr (_ * _).
  rewrite ![(_ * L_at _ _ _ + _) / _]mulrDl ![_ * L_at _ _ _ / _]mulrAC !divff //.
  rewrite opprD addrACA subrr add0r -mulNr addf_div // mulNr -mulrBr invfM mulrA.
  by rewrite opprB [_ + (u - z)]addrC addrA subrK [_ * (u - r)]mulrC.
Qed.

(* GZ2014 (29), (30). *)
Theorem optimal_time_of_roots s : 0 \notin s -> optimal_time (M s) = - \sum_(r <- s) r^-1.
Proof.
  move=> H; suff [N E] : M s 0%N != 0 /\ M s 1%N = - (\sum_(r <- s) r^-1) * M s 0%N.
    by rewrite /optimal_time E mulfK.
  elim: s H => [|r s IH] /=; first by rewrite big_nil oppr0 mul0r oner_neq0.
  rewrite inE negb_or eq_sym => /andP [R /IH [N ->]].
  rewrite sub0r oppr_eq0 mulf_neq0 // big_cons mulrNN mulrDl mulKf //.
  by rewrite mulNr mulrN opprK mulrCA.
Qed.

End Modes.

(** The resultant. *)

Section Resultant.
Variable F : fieldType.
Implicit Types (s c : seq F) (r : F) (f g : nat -> {poly F}) (p q : {poly F}).

(* The determinant of the coefficients of N polynomials, lowest power first. *)
Definition D N f := \det (square N (fun i j => (f i)`_j)).

Lemma D_combination N f g (B : 'M[F]_N) :
  (forall i : 'I_N, f i = \sum_(k < N) B i k *: g k) -> D N f = \det B * D N g.
Proof.
  move=> H; rewrite -det_mulmx; congr (\det _); apply/matrixP => i j.
  by rewrite !mxE H coef_sum; apply: eq_bigr => k _; rewrite coefZ mxE.
Qed.

Lemma D_monic N f : (forall i : 'I_N, f i \is monic /\ size (f i) = i.+1) -> D N f = 1.
Proof.
  move=> H; rewrite /D det_trig.
  - by apply: big1 => i _; have [/monicP <- S] := H i; rewrite mxE lead_coefE S.
  - by apply/is_trig_mxP => i j L; have [_ S] := H i; rewrite mxE nth_default // S.
Qed.

(* Subtracting from each row a multiple of the one before it. *)
Lemma D_rows N f g (e : nat -> F) :
  f 0%N = g 0%N -> (forall i, f i.+1 = g i.+1 + e i *: g i) -> D N f = D N g.
Proof.
  move=> H0 H; pose B := square N (fun i k => (k == i)%:R + (k.+1 == i)%:R * e k).
  rewrite (@D_combination _ _ g B) => [| i].
    rewrite det_trig; first by rewrite big1 ?mul1r // => i _; rewrite mxE eqxx gtn_eqF // mul0r addr0.
    by apply/is_trig_mxP => i j L; rewrite mxE !gtn_eqF ?mul0r ?addr0 // ltnW.
  have pick (h : nat -> {poly F}) j : (j < N)%N -> \sum_(k < N) (k == j :> nat)%:R *: h k = h j.
    move=> L; rewrite (bigD1 (Ordinal L)) //= eqxx scale1r big1 ?addr0 // => k.
    by rewrite -val_eqE => /negbTE ->; rewrite scale0r.
  under eq_bigr do rewrite mxE scalerDl -scalerA.
  rewrite big_split pick //=; case: i => -[|i] L /=.
  - by rewrite big1 ?addr0 // => k _; rewrite scale0r.
  - by rewrite H (pick (fun k => e k *: g k) i) // ltnW.
Qed.

(* If all rows but the first are multiples of z - r, then its value at r splits off. *)
Lemma D_factor N r q g : (size q <= N.+1)%N -> (forall i : 'I_N, size (g i) <= N)%N ->
  D N.+1 (fun i => if i is k.+1 then g k * ('X - r%:P) else q) = q.[r] * D N g.
Proof.
  move=> Sq Sg; have [h Eh] : exists h, q - q.[r]%:P = h * ('X - r%:P).
    by apply/factor_theorem; rewrite rootE !hornerE subrr.
  have Sh : (size h <= N)%N.
    have [-> | N0] := eqVneq h 0; first by rewrite size_poly0.
    have := size_add q (- q.[r]%:P); rewrite Eh size_Mmonic ?monicXsubC // size_XsubC addn2 /=.
    by rewrite -[(_ <= N)%N]ltnS => /leq_trans -> //; rewrite geq_max Sq size_opp size_polyC; case: eqP.
  pose u i : {poly F} := if i is k.+1 then 'X^k * ('X - r%:P) else 1.
  have expand p : (size p <= N)%N -> \sum_(k < N) p`_k *: u k.+1 = p * ('X - r%:P).
    move=> S; under eq_bigr do rewrite /u scalerAl.
    rewrite -mulr_suml -poly_def; congr (_ * _); apply/polyP => k.
    by rewrite coef_poly; case: ltnP => // L; rewrite nth_default // (leq_trans S).
  pose B := square N.+1 (fun i k =>
    if k is j.+1 then (if i is l.+1 then g l else h)`_j else if i is 0%N then q.[r] else 0).
  rewrite (@D_combination _ _ u B) => [| i]; last first.
    rewrite big_ord_recl mxE; under eq_bigr do rewrite mxE lift0.
    case: i => -[|i] L; rewrite [nat_of_ord (Ordinal _)]/= [nat_of_ord ord0]/=; cbv iota.
    - by rewrite expand // -Eh alg_polyC addrC subrK.
    - by rewrite expand ?scale0r ?add0r // (Sg (@Ordinal N i L)).
  rewrite D_monic ?mulr1 => [| [[|i] _]] /=; last 2 first.
  - by rewrite monic1 size_poly1.
  - by rewrite monicMl ?monicXn ?monicXsubC // size_monicM ?monicXn ?polyXsubC_eq0 //
      size_polyXn size_XsubC addn2.
  rewrite (expand_det_col _ ord0) big_ord_recl big1 => [| i _]; last by rewrite mxE lift0 mul0r.
  rewrite addr0 mxE /cofactor expr0 mul1r; congr (_ * \det _).
  by apply/matrixP => i j; rewrite !mxE !lift0.
Qed.

(* The rows of Sylvester's matrix, from the bottom up. *)
Definition rows n p q i := if (i < n)%N then q * 'X^i else p * 'X^(i - n).

Lemma D_resultant s m q : (size q <= m.+1)%N ->
  D (size s + m) (rows (size s) (of_roots s) q) = \prod_(r <- s) q.[r].
Proof.
  move=> Sq; elim: s => [|r s IH].
    rewrite big_nil D_monic // => i.
    by rewrite /rows /of_roots big_nil mul1r subn0 monicXn size_polyXn.
  rewrite big_cons -IH /= addSn -D_factor; first last.
  - case=> i L; rewrite /rows /=; case: ltnP => H; apply: leq_trans (size_mul_leq _ _) _.
    + by rewrite size_polyXn addnS /= (leq_trans (leq_add Sq (leqnn i))) // addSnnS addnC leq_add2r.
    + by rewrite size_polyXn size_prod_XsubC addSn addnS subnKC.
  - by rewrite (leq_trans Sq) // ltnS leq_addl.
  apply/esym/(@D_rows _ _ _ (fun i => if (i < size s)%N then - r else 0)) => [| i].
    by rewrite /rows /= mulr1.
  rewrite /rows !ltnS subSS; case: ltnP => H.
  - by rewrite (ltnW H) mulrBr -mulrA -exprSr scaleNr -mul_polyC [r%:P * _]mulrC.
  - by rewrite scale0r addr0 /of_roots big_cons mulrC mulrA.
Qed.

Lemma det_reversed N (B : 'M[F]_N) : \det (\matrix_(i, j) B (rev_ord i) (rev_ord j)) = \det B.
Proof.
  pose w := perm (@rev_ord_inj N); transitivity (\det (row_perm w (col_perm w B))).
    by congr (\det _); apply/matrixP => i j; rewrite !mxE !permE.
  by rewrite row_permE col_permE !det_mulmx !det_perm odd_permV mulrC -mulrA -expr2 sqrr_sign mulr1.
Qed.

(* Sylvester's determinant is the product of q over the roots of M. They may repeat, and the
   leading coefficients of q may be zero. *)
Theorem resultant s m (q : nat -> F) : (forall i, (m < i)%N -> q i = 0) ->
  \det (square (size s + m) (sylvester (size s) (M s) m q)) = product s (value m.+1 q).
Proof.
  move=> Hq; rewrite productE; under eq_bigr do rewrite /value sumE -horner_poly.
  rewrite -(D_resultant s (size_poly m.+1 q)) -[RHS]det_reversed; congr (\det _).
  apply/matrixP => i j; rewrite !mxE /sylvester /rows /=.
  rewrite ltn_subLR // addSn ltnS [(i + _)%N]addnC leq_add2l [(m <= i)%N]leqNgt.
  case: ifP => _ /=; rewrite coefMXn /shifted.
  - by rewrite [(_ - i.+1 - _)%N]subnAC addKn ME.
  - by rewrite coef_poly; case: ifP => // _; case: ltnP => // /Hq.
Qed.

(* GZ2016a Theorem 9. *)
Theorem resultant_is_zero_at_a_common_root s m (q : nat -> F) : (forall i, (m < i)%N -> q i = 0) ->
  (\det (square (size s + m) (sylvester (size s) (M s) m q)) == 0)
  = has (fun r => value m.+1 q r == 0) s.
Proof. by move=> H; rewrite resultant // productE prodf_seq_eq0. Qed.

(* GZ2016b Theorem 2. *)
Theorem resultant_is_zero_when_a_mode_vanishes s c m : uniq s -> size s = m.+1 -> size c = m.+1 ->
  \det (square (size s + m) (sylvester (size s) (M s) m (L (M s) c))) = 0 <->
  exists2 k, (k < size s)%N & A s c k = 0.
Proof.
  move=> U Es Ec; have E : size c = size s by rewrite Ec.
  have zero k : (k < size s)%N -> (A s c k == 0) = (value m.+1 (L (M s) c) s`_k == 0).
    move=> H; rewrite amplitudes_are_residues // mulf_eq0 invr_eq0.
    by rewrite (negbTE (separation_neq0 _ U)) orbF /L_at Ec.
  rewrite (rwP eqP) resultant_is_zero_at_a_common_root => [| i H]; last first.
    by rewrite /L sumE big1 // => j _; rewrite M_beyond ?mul0r // Es ltnS ltn_addr.
  split=> [/(has_nthP 0) [k H] | [k H /eqP]]; first by rewrite -zero // => /eqP; exists k.
  by rewrite zero // => Z; apply/(has_nthP 0); exists k.
Qed.

End Resultant.

(** The expansion of D_n. *)

(* First over a ring in which tau can be cancelled, such as the polynomials in tau. *)
Section Expansion.
Variables (R : idomainType) (m : nat) (b c : nat -> R) (tau : R).

Definition entry i j :=
  if i == 0%N then c j else if j == 0%N then - b i
  else if j == i then tau else if j == i.+1 then - i%:R else 0.
Definition weight j :=
  if j == 0%N then tau ^+ m
  else \sum_(d < m.+1 - j) b (j + d) *+ (j + d).-1 ^_ d * tau ^+ (m - d.+1).

Lemma weight_recurrence i : (i < m)%N -> tau * weight i.+1 = b i.+1 * tau ^+ m + i.+1%:R * weight i.+2.
Proof.
  move=> H; rewrite /weight /= !subSS -(subnSK H) big_ord_recl mulrDr !mulr_sumr; congr (_ + _).
    by rewrite /= addn0 ffactn0 mulrCA -exprS subnSK ?subn0 // (leq_trans _ H).
  apply: eq_bigr => -[d L] _; rewrite lift0 /= mulrCA -exprS subnSK; last first.
    by apply: leq_trans (_ : i.+1 + d < m)%N; rewrite -?ltn_subRL // !ltnS leq_addl.
  rewrite -!addnE mulrA mulr_natl -mulrnA ffactnSr !addnS -[((i + d).+1 - d)%N]/(i.+1 + d - d)%N.
  by rewrite addnK.
Qed.

(* The weights solve every row but the first. *)
Lemma weights_solve i : (i < m)%N -> \sum_(j < m.+1) entry i.+1 j * weight j = 0.
Proof.
  move=> H; have pick k x : \sum_(j < m.+1) (if j == k.+1 :> nat then x else 0) * weight j = x * weight k.+1.
    case: (ltnP k.+1 m.+1) => L.
    - rewrite (bigD1 (Ordinal L)) //= eqxx big1 ?addr0 // => j.
      by rewrite -val_eqE => /negbTE ->; rewrite mul0r.
    - rewrite big1 => [| j _]; last by rewrite ltn_eqF ?mul0r // (leq_trans _ L).
      by rewrite /weight /= (eqP L) big_ord0 mulr0.
  transitivity (- b i.+1 * tau ^+ m + (tau * weight i.+1 + - i.+1%:R * weight i.+2)); last first.
    by rewrite weight_recurrence // !mulNr addrK addNr.
  rewrite -!pick -big_split !big_ord_recl /= !mul0r !add0r; congr (_ + _).
  apply: eq_bigr => j _; rewrite -mulrDl /entry /=; congr (_ * _).
  by case: eqP => [-> | _]; rewrite ?add0r // ltn_eqF ?addr0.
Qed.

Lemma expansion : tau != 0 ->
  \det (\matrix_(i < m.+1, j < m.+1) entry i j) = \sum_(j < m.+1) c j * weight j.
Proof.
  move=> N; set B := \matrix_(i, j) _; pose w := \col_(j < m.+1) weight j.
  have minor : cofactor B ord0 ord0 = tau ^+ m.
    rewrite /cofactor expr0 mul1r -det_tr det_trig.
    - by under eq_bigr do rewrite !mxE !lift0 /entry /= eqxx; rewrite prodr_const card_ord.
    - by apply/is_trig_mxP => i j L; rewrite !mxE !lift0 /entry /= !ltn_eqF // ltnW.
  have Bw i : (B *m w) i 0 = \sum_(j < m.+1) entry i j * weight j.
    by rewrite mxE; apply: eq_bigr => j _; rewrite !mxE.
  (* The first row of adj(B) B w = det(B) w. *)
  have : (\adj B *m (B *m w)) ord0 0 = \det B * tau ^+ m by rewrite mulmxA mul_adj_mx mul_scalar_mx !mxE.
  rewrite mxE [X in X = _ -> _]big_ord_recl addrC big1 => [| i _]; last first.
    by rewrite Bw (weights_solve (ltn_ord i)) mulr0.
  by rewrite add0r Bw mxE minor mulrC => /(mulIf (expf_neq0 m N)) <-.
Qed.

End Expansion.

Theorem Dn_expansion (F : fieldType) m a (c : seq F) tau :
  \det (square m.+1 (Dn_matrix a c tau)) = sum m.+1 (fun j => c`_j * Dn_weight m a tau j).
Proof.
  have := @expansion _ m (fun i => (a i.+1 / a 0%N)%:P) (fun j => (c`_j)%:P) 'X (negbT (polyX_eq0 _)).
  move=> /(congr1 (horner_eval tau)); rewrite -det_map_mx rmorph_sum sumE => E.
  apply: etrans (etrans _ E) _.
  - congr (\det _); apply/matrixP => i j; rewrite !mxE /Dn_matrix /entry /= /horner_eval.
    by do ![case: ifP => _]; rewrite ?hornerN ?hornerMn ?hornerC ?hornerX.
  - apply: eq_bigr => j _; rewrite /= /horner_eval hornerCM /weight /Dn_weight; congr (_ * _).
    case: ifP => _; rewrite ?hornerXn // horner_sum sumE.
    by apply: eq_bigr => d _; rewrite hornerM hornerMn hornerC hornerXn.
Qed.

(** Stationary times. *)

(* Let P, of degree below n = m + 1 and not zero, satisfy z P' - (1 + tau z) P = l M; the second and
   third lines compare the coefficients. Then tau is the optimal time, and P is a multiple of the
   weights of D_n. *)
Lemma stationary_interpolant (F : fieldType) m (a p : nat -> F) (tau l : F) :
  a 0%N != 0 -> tau != 0 -> p m.+1 = 0 -> (exists2 j, (j <= m)%N & p j != 0) ->
  - p 0%N = l * a 0%N ->
  (forall j, (j <= m)%N -> j%:R * p j.+1 - tau * p j = l * a j.+1) ->
  tau = optimal_time a /\ forall j, (j <= m)%N -> p j * tau ^+ m = p 0%N * Dn_weight m a tau j.
Proof.
  move=> Na Nt Top [k Hk Nk] H0 HS; pose b i := a i.+1 / a 0%N.
  have step j : (j <= m)%N -> tau * p j = p 0%N * b j + j%:R * p j.+1.
    move=> /HS E; rewrite -[p 0%N]opprK H0 mulNr mulrACA divff // mulr1 -E.
    by rewrite opprB subrK.
  have down d j : (j + d = m)%N -> p j.+1 * tau ^+ m = p 0%N * weight m b tau j.+1.
    elim: d j => [|d IH] j.
      by rewrite addn0 => ->; rewrite Top /weight /= subnn big_ord0 mul0r mulr0.
    rewrite -addSnnS => E; have H : (j < m)%N by rewrite -E leq_addr.
    apply: (mulfI Nt); rewrite mulrA step // [RHS]mulrCA weight_recurrence // mulrDl mulrDr.
    by rewrite -[_ * p j.+2 * _]mulrA IH // [j.+1%:R * (p _ * _)]mulrCA !mulrA.
  have all j : (j <= m)%N -> p j * tau ^+ m = p 0%N * Dn_weight m a tau j.
    by case: j => [// | j /ltnW /subnKC /down ->]; rewrite /Dn_weight sumE.
  have N0 : p 0%N != 0.
    by have := mulf_neq0 Nk (expf_neq0 m Nt); rewrite all // mulf_eq0 negb_or => /andP [].
  by split=> //; apply: (mulIf N0); rewrite step // mul0r addr0 mulrC.
Qed.

Section Stationary.
Variable F : fieldType.
Implicit Types (s c : seq F) (P Q : {poly F}).

(* If Q agrees with z^d e^(z t) at the roots, then both sides are the d-th derivative of x at t. *)
Definition response c Q := \sum_(j < size c) c`_j * Q`_j.

Lemma responseE s c Q : uniq s -> size c = size s -> (size Q <= size s)%N ->
  response c Q = \sum_(k < size s) A s c k * Q.[s`_k].
Proof.
  move=> U E S; have H := (amplitudes (A s c) U E).2 (fun _ => erefl).
  rewrite /response E; under [LHS]eq_bigr do rewrite -H mulr_suml.
  rewrite exchange_big; apply: eq_bigr => k _; rewrite (horner_coef_wide _ S) mulr_sumr.
  by apply: eq_bigr => j _; rewrite -mulrA mulrC -mulrA.
Qed.

(* Let P agree with a function f at the roots r and s, and Q at u and s. Then moving r to u changes the
   response by an amplitude times f(u) - P(u). So its derivative in r is A (f'(r) - P'(r)). *)
Theorem moving_a_root u s c P Q : uniq (u :: s) -> size c = (size s).+1 ->
  (size P <= size c)%N -> (size Q <= size c)%N -> {in s, forall z, Q.[z] = P.[z]} ->
  response c Q - response c P = A (u :: s) c 0 * (Q.[u] - P.[u]).
Proof.
  move=> U E; rewrite E => SP SQ H; rewrite !(responseE U) // -sumrB big_ord_recl addrC big1.
  - by rewrite add0r mulrBr.
  - by move=> k _; rewrite lift0 /= H ?mem_nth // subrr.
Qed.

(* With E_k = e^(s_k tau) and f = z e^(z tau), this says that P agrees with f, and that the derivative
   of x'(tau) in each root is zero. If no mode vanishes, it is what a stationary tau means. *)
Definition stationary s (tau : F) (E : nat -> F) P :=
  (size P <= size s)%N /\
  forall k, (k < size s)%N -> P.[s`_k] = s`_k * E k /\ P^`().[s`_k] = (1 + tau * s`_k) * E k.

Definition T (tau : F) P := 'X * P^`() - P - tau *: ('X * P).

Lemma T_coefficient tau P j : (T tau P)`_j.+1 = j%:R * P`_j.+1 - tau * P`_j.
Proof. by rewrite !coefB coefZ !coefXM /= coef_deriv mulrSr addrK mulr_natl. Qed.

Lemma T_is_a_multiple s tau E P : uniq s -> stationary s tau E P -> exists l, T tau P = l *: of_roots s.
Proof.
  move=> U [S H]; exists (T tau P)`_(size s); apply/subr0_eq/(roots_geq_poly_eq0 _ U).
  - apply/(all_nthP 0) => k L; have [V D] := H k L.
    have /eqP Z : root (of_roots s) s`_k by rewrite root_prod_XsubC mem_nth.
    rewrite rootE !(hornerD, hornerN, hornerZ) Z mulr0 subr0 !hornerM hornerX V D.
    by rewrite mulrDl mul1r mulrDr [s`_k * E k + _]addrC addrK mulrCA -mulrA mulrCA subrr.
  - apply/leq_sizeP => j; rewrite coefB coefZ leq_eqVlt => /predU1P [<- | L].
      have /monicP := monic_prod_XsubC s xpredT id.
      by rewrite lead_coefE size_prod_XsubC => ->; rewrite mulr1 subrr.
    rewrite -ME M_beyond // mulr0 subr0; case: j L => // j L.
    by rewrite T_coefficient !nth_default ?mulr0 ?subrr // (leq_trans S) // ltnW.
Qed.

(* GZ2014 Theorems 2 and 3, where no mode vanishes. A stationary tau is the optimal time, the
   exponentials have the ratios of GZ2014 (98)-(100) and (130)-(132), and D_n is a multiple of x'. *)
Theorem stationary_time s c m tau E P :
  uniq s -> 0 \notin s -> size s = m.+1 -> size c = m.+1 -> tau != 0 -> E 0%N != 0 ->
  stationary s tau E P ->
  [/\ tau = optimal_time (M s),
      exists2 l, l != 0 & T tau P = l *: of_roots s
    & exists2 K, K != 0 &
      (forall k, (k <= m)%N -> value m.+1 (Dn_weight m (M s) tau) s`_k = K * (s`_k * E k)) /\
      \det (square m.+1 (Dn_matrix (M s) c tau)) = K * sum m.+1 (fun k => A s c k * (s`_k * E k))].
Proof.
  move=> U Z Es Ec Nt NE St; have [l El] := T_is_a_multiple U St; have [S H] := St.
  rewrite Es in S H.
  have Na : M s 0%N != 0 by rewrite ME -horner_coef0 -rootE root_prod_XsubC.
  have NP : P != 0.
    have [V _] := H 0%N isT; apply: contra_eq_neq V => ->; rewrite horner0 eq_sym mulf_neq0 //.
    by apply: contraNneq Z => <-; rewrite mem_nth // Es.
  have top : exists2 j, (j <= m)%N & P`_j != 0.
    by exists (size P).-1; [case: (size P) S | rewrite -lead_coefE lead_coef_eq0].
  have low : - P`_0 = l * M s 0%N by rewrite ME -coefZ -El !coefB coefZ !coefXM /= mulr0 subr0 sub0r.
  have [| Et W] := stationary_interpolant Na Nt (nth_default 0 S) top low.
    by move=> j _; rewrite ME -[RHS]coefZ -El T_coefficient.
  have N0 : P`_0 != 0.
    have [j L N] := top; have := mulf_neq0 N (expf_neq0 m Nt).
    by rewrite W // mulf_eq0 negb_or => /andP [].
  have Wj (j : 'I_m.+1) : Dn_weight m (M s) tau j = tau ^+ m / P`_0 * P`_j.
    by rewrite mulrAC [_ * P`_j]mulrC W ?leq_ord // mulrC mulKf.
  split=> //; first by exists l => //; apply: contra_eq_neq low => ->; rewrite mul0r oppr_eq0.
  exists (tau ^+ m / P`_0); first by rewrite mulf_neq0 ?invr_eq0 ?expf_neq0.
  split=> [k L |].
  - have [<- _] := H k L; rewrite /value sumE (horner_coef_wide _ S) mulr_sumr.
    by apply: eq_bigr => j _; rewrite Wj [RHS]mulrA.
  - rewrite Dn_expansion !sumE; under [LHS]eq_bigr do rewrite Wj mulrCA.
    rewrite -mulr_sumr; congr (_ * _); have := @responseE s c P U.
    rewrite /response Es Ec => /(_ erefl S) ->.
    by apply: eq_bigr => k _; have [-> _] := H k (ltn_ord k).
Qed.

End Stationary.
