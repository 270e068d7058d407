(** Fast exact arithmetic, and rows of its numbers. [value] ties each operation to the reals. *)
From SBP Require Export Sums Integers.

(** Zeros and whole numbers are the common cases. A [Ratio] is not brought to lowest terms, which
    would cost more than it saves. *)
Inductive fraction := Zero | Whole (a : Int.t) | Ratio (a b : Int.t).

Definition int_0 := Int.of_Z 0.
Definition int_1 := Int.of_Z 1.
Definition real (a : Int.t) := IZR (Int.to_Z a).

Definition numerator f := match f with Zero => int_0 | Whole a | Ratio a _ => a end.
Definition denominator f := match f with
  | Ratio _ b => match Int.compare int_0 b with Lt => b | _ => int_1 end
  | _ => int_1 end.
Definition value f := real (numerator f) / real (denominator f).

Lemma real_of_Z z : real (Int.of_Z z) = IZR z.
Proof. unfold real; now rewrite Int.of_Z_ok. Qed.
Lemma real_0 : real int_0 = 0. Proof. apply real_of_Z. Qed.
Lemma real_1 : real int_1 = 1. Proof. apply real_of_Z. Qed.
Lemma real_add a b : real (Int.add a b) = real a + real b.
Proof. unfold real; now rewrite Int.add_ok, plus_IZR. Qed.
Lemma real_mul a b : real (Int.mul a b) = real a * real b.
Proof. unfold real; now rewrite Int.mul_ok, mult_IZR. Qed.
Lemma real_compare a b :
  CompareSpec (real a = real b) (real a < real b) (real b < real a) (Int.compare a b).
Proof.
  unfold real; rewrite Int.compare_ok.
  destruct (Z.compare_spec (Int.to_Z a) (Int.to_Z b)); constructor; auto using IZR_lt; congruence.
Qed.

Lemma denominator_positive f : 0 < real (denominator f).
Proof.
  generalize real_0, real_1; destruct f as [| |a b]; cbn [denominator];
    [| |destruct (real_compare int_0 b)]; lra.
Qed.

Lemma value_Zero : value Zero = 0.
Proof. unfold value; cbn [numerator]; rewrite real_0; lra. Qed.
Lemma value_Whole a : value (Whole a) = real a.
Proof. unfold value; cbn [numerator denominator]; rewrite real_1; lra. Qed.
Lemma value_Ratio a b : 0 < real b -> value (Ratio a b) = real a / real b.
Proof.
  generalize real_0; unfold value; cbn [numerator denominator].
  destruct (real_compare int_0 b); lra.
Qed.
#[export] Hint Rewrite real_of_Z real_0 real_1 real_add real_mul value_Zero value_Whole : values.

Definition whole z := match z with Z0 => Zero | _ => Whole (Int.of_Z z) end.
Lemma value_whole z : value (whole z) = IZR z.
Proof. destruct z; cbn [whole]; now values. Qed.
Definition of_nat k := whole (Z.of_nat k).
Lemma value_of_nat k : value (of_nat k) = INR k.
Proof. unfold of_nat; now rewrite value_whole, INR_IZR_INZ. Qed.
Definition plus_one := whole 1.
Definition minus_one := whole (-1).
Lemma value_plus_one : value plus_one = 1. Proof. apply value_whole. Qed.
Lemma value_minus_one : value minus_one = -1. Proof. apply value_whole. Qed.

Definition of_Q q := match Qden q with
  | xH => whole (Qnum q) | b => Ratio (Int.of_Z (Qnum q)) (Int.of_Z (Zpos b)) end.
Lemma value_of_Q q : value (of_Q q) = Q2R q.
Proof.
  destruct q as [a [b|b|]]; unfold of_Q; cbn [Qnum Qden]; [| |now rewrite value_whole, Q2R_whole];
    rewrite value_Ratio, !real_of_Z; auto; rewrite real_of_Z; now apply IZR_lt.
Qed.

Definition mul f g := match f, g with
  | Zero, _ | _, Zero => Zero
  | Whole a, Whole b => Whole (Int.mul a b)
  | _, _ => Ratio (Int.mul (numerator f) (numerator g))
    (Int.mul (denominator f) (denominator g)) end.
Lemma value_mul f g : value (mul f g) = value f * value g.
Proof.
  assert (general : value (Ratio (Int.mul (numerator f) (numerator g))
                                 (Int.mul (denominator f) (denominator g))) = value f * value g).
  { generalize (denominator_positive f), (denominator_positive g); intros.
    rewrite value_Ratio; rewrite !real_mul; [unfold value; field; lra|nra]. }
  destruct f, g; cbn [mul]; auto; values; ring.
Qed.

(** Both numbers over their greatest common divisor. *)
Definition cancel a b := let g := Int.gcd a b in (Int.div a g, Int.div b g).
Lemma cancel_ok a b : 0 < real b ->
  let (a', b') := cancel a b in 0 < real b' /\ real a' = real a * real b' / real b.
Proof.
  unfold cancel, real; rewrite !Int.div_ok, Int.gcd_ok.
  generalize (Int.to_Z a), (Int.to_Z b); clear; intros a b positive%lt_IZR.
  destruct (Z.gcd_divide_l a b) as [a' Ea], (Z.gcd_divide_r a b) as [b' Eb].
  assert (sign := Z.gcd_nonneg a b); revert Ea Eb sign; generalize (Z.gcd a b); intros g -> -> sign.
  assert (Hg : (0 < g)%Z) by (destruct g; lia). assert (Hb : (0 < b')%Z) by nia.
  rewrite !Z.div_mul, !mult_IZR by lia; apply IZR_lt in Hg, Hb; split; [auto|field; lra].
Qed.

Definition add_ratios a b c d := match Int.compare b d with
  | Eq => Ratio (Int.add a c) b
  | _ => let (b', d') := cancel b d in
    Ratio (Int.add (Int.mul a d') (Int.mul c b')) (Int.mul b d') end.
Definition plus f g := match f, g with
  | Zero, _ => g | _, Zero => f
  | Whole a, Whole b => Whole (Int.add a b)
  | _, _ => add_ratios (numerator f) (denominator f) (numerator g) (denominator g) end.
Lemma value_plus f g : value (plus f g) = value f + value g.
Proof.
  assert (general : forall a b c d, 0 < real b -> 0 < real d ->
      value (add_ratios a b c d) = real a / real b + real c / real d).
  { intros a b c d Hb Hd; unfold add_ratios; generalize (cancel_ok b d Hd).
    destruct (cancel b d) as [b' d']; intros [Hd' Eb'].
    destruct (real_compare b d) as [same| |]; rewrite value_Ratio; values; try nra;
      rewrite ?Eb', ?same; field; lra. }
  destruct f, g; cbn [plus]; try (apply general; apply denominator_positive); values; ring.
Qed.

Definition minus f g := plus f (mul minus_one g).
Lemma value_minus f g : value (minus f g) = value f - value g.
Proof. unfold minus; rewrite value_plus, value_mul, value_minus_one; ring. Qed.
#[export] Hint Rewrite value_whole value_of_nat value_plus_one value_minus_one value_of_Q value_mul
  value_plus value_minus : values.

Definition sign f := match f with Zero => Eq | _ => Int.compare (numerator f) int_0 end.
Lemma sign_ok f : CompareSpec (value f = 0) (value f < 0) (0 < value f) (sign f).
Proof.
  assert (general : CompareSpec (value f = 0) (value f < 0) (0 < value f)
    (Int.compare (numerator f) int_0)).
  { generalize real_0, (Rinv_0_lt_compat _ (denominator_positive f)); unfold value, Rdiv.
    destruct (real_compare (numerator f) int_0); constructor; nra. }
  destruct f; auto; constructor; apply value_Zero.
Qed.
Definition vanishes f := match sign f with Eq => true | _ => false end.
Lemma vanishes_ok f : vanishes f = true <-> value f = 0.
Proof. unfold vanishes; destruct (sign_ok f); split; auto; try discriminate; lra. Qed.

Definition mark_zero f := if vanishes f then Zero else f.
Lemma value_mark_zero f : value (mark_zero f) = value f.
Proof.
  unfold mark_zero; destruct (vanishes f) eqn:zero; auto; apply vanishes_ok in zero;
    now rewrite zero, value_Zero.
Qed.

(** * Rows, which are zero past their end. So no lemma needs a length. *)

Definition row := list fraction.
Fixpoint dot (l : row) (u : vector) :=
  match l with [] => 0 | a :: l => value a * u O + dot l (shift u) end.
Definition entries (l : row) : vector := fun j => value (nth j l Zero).

Lemma dot_head l u : dot l u = value (hd Zero l) * u O + dot (tl l) (shift u).
Proof. destruct l; cbn [dot hd tl]; values; ring. Qed.

Lemma dot_ext l : forall u v, (forall j, (j < length l)%nat -> u j = v j) -> dot l u = dot l v.
Proof.
  induction l; intros u v same; cbn [dot length] in *; auto.
  rewrite same, (IHl (shift u) (shift v)); auto; intros; try apply same; lia.
Qed.

Lemma dot_sum l : forall u, dot l u = sum (length l) (fun j => entries l j * u j).
Proof. induction l; intro u; cbn [dot length]; [auto|now rewrite sum_first, IHl]. Qed.

Lemma dot_linear l u t v : dot l (fun j => u j + t * v j) = dot l u + t * dot l v.
Proof. rewrite !dot_sum, <- sum_scale, <- sum_add; apply sum_ext; intros; ring. Qed.

Lemma dot_delta l j : dot l (delta j) = entries l j.
Proof.
  rewrite dot_sum; destruct (le_lt_dec (length l) j); [|now apply sum_delta].
  unfold entries at 2; rewrite nth_overflow, value_Zero by auto.
  apply sum_zero; intros; unfold delta; cases; ring.
Qed.

Definition tabulate {T} n (f : nat -> T) := map f (seq 0 n).
Lemma nth_tabulate {T} n (f : nat -> T) i default :
  (i < n)%nat -> nth i (tabulate n f) default = f i.
Proof.
  unfold tabulate; change (f i) with (f (0 + i)%nat); generalize O at 1 2; revert i.
  induction n; intros [|i] from ?; cbn [seq map nth]; try lia; rewrite ?IHn by lia; f_equal; lia.
Qed.
Lemma length_tabulate {T} n (f : nat -> T) : length (tabulate n f) = n.
Proof. unfold tabulate; generalize O; induction n; simpl; auto. Qed.
Lemma dot_tabulate n f u : dot (tabulate n f) u = sum n (fun j => value (f j) * u j).
Proof.
  rewrite dot_sum, length_tabulate; apply sum_ext; intros; unfold entries; now rewrite nth_tabulate.
Qed.

Fixpoint indent k (l : row) := match k with O => l | S k => Zero :: indent k l end.
Lemma entries_indent k l j : entries (indent k l) j = if j <? k then 0 else entries l (j - k)%nat.
Proof.
  revert j; induction k; intros [|j]; try reflexivity; [apply value_Zero|apply IHk].
Qed.
Definition unit_row k := indent k [plus_one].
Lemma dot_unit_row k : forall u, dot (unit_row k) u = u k.
Proof.
  unfold unit_row; induction k; intro; cbn [indent dot]; rewrite ?IHk; values; unfold shift; ring.
Qed.

(** s l + m *)
Fixpoint add_scaled s (l m : row) := match l with
  | [] => m | a :: l => plus (mul s a) (hd Zero m) :: add_scaled s l (tl m) end.
Definition axpy s l m := match s with Zero => m | _ => add_scaled s l m end.
Lemma dot_axpy s l m u : dot (axpy s l m) u = value s * dot l u + dot m u.
Proof.
  assert (general : dot (add_scaled s l m) u = value s * dot l u + dot m u).
  { revert m u; induction l; intros; cbn [add_scaled dot]; [|rewrite IHl, (dot_head m); values];
    ring. }
  destruct s; auto; cbn [axpy]; values; ring.
Qed.

(** Marks the zeros, and drops those at the end. *)
Fixpoint tidy (l : row) := match l with
  | [] => []
  | a :: l => match mark_zero a, tidy l with Zero, [] => [] | a', l' => a' :: l' end end.
Lemma dot_tidy l : forall u, dot (tidy l) u = dot l u.
Proof.
  induction l as [|a l IH]; intro u; cbn [tidy dot]; auto; rewrite <- IH, <- (value_mark_zero a).
  destruct (mark_zero a), (tidy l); cbn [dot]; values; ring.
Qed.

Fixpoint pointwise (l m : row) :=
  match l, m with a :: l, b :: m => mul a b :: pointwise l m | _, _ => [] end.
Lemma dot_pointwise l : forall m u, dot (pointwise l m) u = dot l (fun j => entries m j * u j).
Proof.
  induction l as [|a l IH]; intros [|b m] u; try reflexivity.
  - rewrite (dot_sum (a :: l)), sum_zero; auto; intros [|] _; unfold entries at 2; cbn [nth];
    values; ring.
  - cbn [pointwise dot]; rewrite IH, value_mul, Rmult_assoc; reflexivity.
Qed.

Definition total (l : row) := fold_right plus Zero l.
Lemma value_total l : value (total l) = dot l one.
Proof.
  induction l; cbn [total fold_right dot]; values;
    [|fold (total l); rewrite IHl; unfold shift, one]; ring.
Qed.

Definition inner l m := total (pointwise l m).
Lemma value_inner l m : value (inner l m) = dot l (entries m).
Proof.
  unfold inner; rewrite value_total, dot_pointwise; apply dot_ext; intros; unfold one; ring.
Qed.

Lemma dot_vanishes l : forallb vanishes l = true -> forall u, dot l u = 0.
Proof.
  induction l; cbn [forallb dot]; auto; intros [head%vanishes_ok rest]%andb_prop u.
  rewrite IHl, head by auto; ring.
Qed.

(** The sum of the rows, each times its weight. *)
Fixpoint combine_rows (weights : row) (X : list row) := match weights, X with
  | s :: weights, l :: X => axpy s l (combine_rows weights X) | _, _ => [] end.
Lemma dot_combine_rows weights : forall X u,
  dot (combine_rows weights X) u = dot weights (fun k => dot (nth k X []) u).
Proof.
  induction weights as [|s weights IH]; intros [|l X] u; try reflexivity.
  - rewrite (dot_sum (s :: weights)), sum_zero; auto; intros [|] _; simpl; ring.
  - cbn [combine_rows dot]; now rewrite dot_axpy, IH.
Qed.
