(** Identities between matrices, accuracy and quadrature. They need no evidence: a test on the
    small sizes settles them. *)
From SBP Require Export Expressions.

(** * Rows that vanish on some vectors *)

Definition each_row which e n (test : row -> bool) := match which with
  | Unit => let X := at_one e n in forallb (fun i => test (nth i X [])) (seq 0 n)
  | Every => is_linear e && let Xs := by_node e n in
      forallb (fun k => let X := nth k Xs [] in forallb (fun i => test (nth i X [])) (seq 0 n))
        (seq 0 n) end.

Lemma each_row_ok which e n test lambda u : each_row which e n test = true -> allows which lambda ->
  (forall l, test l = true -> dot l u = 0) -> is_zero n (times n (meaning e n lambda) u).
Proof.
  destruct which; cbn [each_row allows]; intros tests allowed sound i ?.
  - rewrite allowed, <- at_one_ok by auto; apply sound, (forallb_seq _ _ _ i tests); lia.
  - apply andb_prop in tests as [linear tests]; rewrite by_node_ok by auto; apply sum_zero;
    intros k ?.
    rewrite sound; [ring|]; apply (forallb_seq _ _ _ i (forallb_seq _ _ _ k tests ltac:(lia))); lia.
Qed.

(** For any set of vectors that a shift maps to itself. *)
Lemma vanishes_on which e s test (vectors : vector -> Prop) :
  on_small_sizes s (2 * depth 0 e + 1) (fun n => each_row which e n test) = true ->
  (forall l u, vectors u -> test l = true -> dot l u = 0) ->
    (forall u, vectors u -> vectors (shift u)) ->
  forall n, covers s n -> forall lambda u, allows which lambda -> vectors u ->
    is_zero n (times n (meaning e n lambda) u).
Proof.
  intros tests sound closed; refine (size_induction _ _ _ _ tests _ _).
  - intros; eapply each_row_ok; eauto.
  - intros n ? IH lambda u ? ? i ?; destruct (le_lt_dec i (depth 0 e)).
    + rewrite (meaning_stays 0 e n lambda lambda u u) by (auto; lia); apply IH; auto; lia.
    + destruct i; [lia|];
      rewrite (meaning_moves 0 e n lambda (shift lambda) u (shift u)) by (auto; lia).
      apply IH; auto using allows_shift; lia.
Qed.

Definition check_equal which e f s := let difference := Subtract e f in
  on_small_sizes s (2 * depth 0 difference + 1) (fun n =>
    each_row which difference n (forallb vanishes)).

Lemma equal_for which e f s : check_equal which e f s = true ->
  forall n, covers s n -> forall lambda, allows which lambda ->
    equal n (meaning e n lambda) (meaning f n lambda).
Proof.
  intros tests n covered lambda allowed i j inside ?.
  assert (zero := vanishes_on _ _ _ _ (fun _ => True) tests (fun l u _ test =>
    dot_vanishes l test u)
                    (fun _ _ => I) n covered lambda (delta j) allowed I i inside).
  unfold times in zero; rewrite sum_delta in zero by auto.
  cbn [Subtract meaning] in zero; unfold add, scale in zero; rewrite Q2R_whole in zero; lra.
Qed.

Definition check_row_sums which e s :=
  on_small_sizes s (2 * depth 0 e + 1) (fun n => each_row which e n (fun l => vanishes (total l))).

Lemma row_sums_for which e s : check_row_sums which e s = true ->
  forall n, covers s n -> forall lambda, allows which lambda ->
    is_zero n (times n (meaning e n lambda) one).
Proof.
  intros tests n covered lambda allowed; apply (vanishes_on _ _ _ _ (eq one) tests); auto.
  - intros l u <- zero%vanishes_ok; now rewrite <- value_total.
  - now intros u <-.
Qed.

Section Nodes.
  Variable op : operator.
  Definition uneven := length (first_nodes op).

  Lemma x_stays n i : (i + uneven < n)%nat -> x op (S n) i = x op n i.
  Proof. intro; unfold x; fold uneven; now cases. Qed.
  Lemma width_grows n : width op (S n) = width op n + 1.
  Proof. unfold width; rewrite S_INR; ring. Qed.
  Lemma x_moves n i : (uneven <= i < n)%nat -> x op (S n) (S i) = x op n i + 1.
  Proof.
    intro; unfold x; fold uneven; cases.
    - unfold from_end; fold uneven; cases; rewrite S_INR; ring.
    - rewrite width_grows; replace (S n - 1 - S i)%nat with (n - 1 - i)%nat by lia; ring.
  Qed.

  Lemma power_stays n point k :
    same_from_left uneven n (power op (S n) point k) (power op n point k).
  Proof. intros j ?; unfold power; now rewrite x_stays. Qed.
  Lemma power_moves n point k :
    same_from_right uneven n (power op (S n) (point + 1) k) (power op n point k).
  Proof. intros j ?; unfold power; rewrite x_moves by auto; f_equal; ring. Qed.

  Definition last_given := of_Q (last (first_nodes op) 0%Q).
  Definition exact_from_end i := if i <? uneven then of_Q (nth i (first_nodes op) 0%Q)
    else minus (plus last_given (of_nat (S i))) (of_nat uneven).
  Definition exact_width n :=
    minus (plus (mul (whole 2) last_given) (of_nat (S n))) (mul (whole 2) (of_nat uneven)).
  Definition exact_x n i := if i + uneven <? n then exact_from_end i
    else minus (exact_width n) (exact_from_end (n - 1 - i)).

  Lemma value_exact_width n : value (exact_width n) = width op n.
  Proof. unfold exact_width, last_given, width, uneven; values; rewrite S_INR; ring. Qed.
  Lemma value_exact_x n i : value (exact_x n i) = x op n i.
  Proof.
    assert (near : forall i, value (exact_from_end i) = from_end op i).
    { intro; unfold exact_from_end, last_given, from_end; fold uneven; cases; values;
      rewrite ?S_INR; ring. }
    unfold exact_x, x; fold uneven; cases; now rewrite ?value_minus, ?value_exact_width, near.
  Qed.

  (** * Accuracy *)

  Fixpoint times_power (l offsets : row) k :=
    match k with O => l | S k => pointwise (times_power l offsets k) offsets end.
  Lemma dot_times_power l offsets k : forall u,
    dot (times_power l offsets k) u = dot l (fun j => entries offsets j ^ k * u j).
  Proof.
    induction k; intro; cbn [times_power pow]; rewrite ?dot_pointwise, ?IHk; apply dot_ext; intros;
      ring.
  Qed.

  Inductive places := Nodes | Ends.
  Definition at_places place n :=
    match place with Nodes => at_nodes op n | Ends => at_ends op n end.
  Definition each_place place n (test : nat -> fraction -> bool) := match place with
    | Nodes => forallb (fun i => test i (exact_x n i)) (seq 0 n)
    | Ends => (1 <=? n) && test O Zero && test (n - 1)%nat (exact_width n) end.

  (** Row i for lambda = power a, where lambda = 1 needs no blocks. *)
  Definition row_for which e n : nat -> row -> nat -> row := match which with
    | Unit => let X := at_one e n in fun i _ _ => nth i X []
    | Every => let Xs := by_node e n in let ones := tabulate n (fun _ => plus_one) in
        fun i offsets a => combine_rows (times_power ones offsets a)
          (tabulate n (fun k => nth i (nth k Xs []) [])) end.
  Definition lambda_for which n point a :=
    match which with Unit => one | Every => power op n point a end.
  Definition lambda_degree which (degree : nat) := match which with Unit => O | Every => degree end.

  Definition has_moments which e (target : nat -> nat -> nat) degree n i point :=
    forall a b, (a <= lambda_degree which degree /\ a + b <= degree)%nat ->
    times n (meaning e n (lambda_for which n point a)) (power op n point b) i = INR (target a b).

  Definition test_moments which e place (target : nat -> nat -> nat) degree n :=
    let row_at := row_for which e n in let nodes := tabulate n (exact_x n) in
    each_place place n (fun i point =>
      let offsets := map (fun node => minus node point) nodes in
      forallb (fun a => let l := row_at i offsets a in
        forallb (fun b => vanishes (minus (total (times_power l offsets b)) (of_nat (target a b))))
          (seq 0 (S (degree - a)))) (seq 0 (S (lambda_degree which degree)))).

  Definition check_moments which e place target degree s :=
    match which with Unit => true | Every => is_linear e end
    && on_small_sizes s (2 * depth uneven e + 1) (test_moments which e place target degree).

  Lemma test_moments_ok which e place target degree n : (which = Every -> is_linear e = true) ->
    test_moments which e place target degree n = true ->
      at_places place n (has_moments which e target degree n).
  Proof.
    intro linear; unfold test_moments; cbv zeta;
      match goal with |- each_place _ _ ?t = _ -> _ => set (test := t) end.
    assert (sound : forall i point, (i < n)%nat -> test i point = true ->
      has_moments which e target degree n i (value point)).
    { intros i point ? tests a b ?; unfold test in tests; set (offsets := map _ _) in tests.
      assert (powers : forall k j, (j < n)%nat ->
        entries offsets j ^ k * 1 = power op n (value point) k j).
      { intros; unfold offsets, entries, tabulate; rewrite map_map.
        rewrite (nth_tabulate n (fun j => minus (exact_x n j) point)), value_minus, value_exact_x
          by auto; apply Rmult_1_r. }
      assert (rows : forall u, dot (row_for which e n i offsets a) u
                               = times n (meaning e n (lambda_for which n (value point) a)) u i).
      { intro; destruct which; cbn [row_for lambda_for]; [now apply at_one_ok|].
        rewrite dot_combine_rows, dot_times_power, dot_tabulate, by_node_ok by auto.
        apply sum_ext; intros; rewrite nth_tabulate, <- powers by auto; values; ring. }
      apply (forallb_seq _ _ _ a) in tests; [|lia];
        apply (forallb_seq _ _ _ b), vanishes_ok in tests; [|lia].
      rewrite value_minus, value_of_nat, value_total, dot_times_power, rows in tests.
      rewrite (times_ext _ _ _ (power op n (value point) b)) in tests by apply powers; lra. }
    destruct place; cbn [each_place at_places]; intro tests.
    - intros i ?; rewrite <- value_exact_x; apply sound, (forallb_seq _ _ _ i tests); lia.
    - passed; split; [rewrite <- value_Zero|rewrite <- value_exact_width]; apply sound; auto; lia.
  Qed.

  Theorem moments_ok which e place target degree s :
    check_moments which e place target degree s = true ->
    forall n, covers s n -> at_places place n (has_moments which e target degree n).
  Proof.
    intros [linear tests]%andb_prop; refine (size_induction _ _ _ _ tests _ _).
    { intros n _; apply test_moments_ok; now intros ->. }
    intros n large IH; set (P := has_moments which e target degree) in *.
    assert (stay : forall i point, (i <= depth uneven e)%nat -> P n i point -> P (S n) i point).
    { intros i point ? holds a b ?; rewrite <- holds by auto.
      apply (meaning_stays uneven); [lia|destruct which|]; try apply power_stays; auto. }
    assert (move : forall i point, (depth uneven e <= i < n)%nat -> P n i point ->
      P (S n) (S i) (point + 1)).
    { intros i point ? holds a b ?; rewrite <- holds by auto.
      apply (meaning_moves uneven); [lia|destruct which|]; try apply power_moves; auto. }
    assert (uneven <= depth uneven e)%nat by (unfold depth; lia).
    destruct place; cbn [at_places] in *.
    - intros i ?; destruct (le_lt_dec i (depth uneven e));
      [rewrite x_stays by lia; apply stay, IH; lia|].
      destruct i; [lia|rewrite x_moves by lia; apply move, IH; lia].
    - split; [apply stay, IH; lia|].
      rewrite width_grows; replace (S n - 1)%nat with (S (n - 1)) by lia; apply move, IH; lia.
  Qed.

  (** * Quadrature

      The rows from c on, less the integral up to the right end, are a polynomial in a shift y of
      all the nodes. If one more node leaves that polynomial as it is, so does every further one. *)

  Definition weight n i := times n (H op n) one i.
  Definition tail_error k c l y :=
    sum l (fun i => weight (c + l) (c + i) * (x op (c + l) (c + i) + y) ^ k)
    - (width op (c + l) + y) ^ S k / INR (S k).

  (** The coefficients of (a + y)^k. *)
  Fixpoint binomial a k :
    row := match k with O => [plus_one] | S k => let p := binomial a k in axpy a p (Zero :: p) end.
  Lemma dot_binomial a k y : dot (binomial a k) (pow y) = (value a + y) ^ k.
  Proof.
    induction k; cbn [binomial]; rewrite ?dot_axpy; cbn [dot]; [values; simpl; ring|].
    rewrite (dot_ext _ (shift (pow y)) (fun j => pow y j + (y - 1) * pow y j))
      by (intros; unfold shift; simpl; ring).
    rewrite dot_linear, IHk; values; simpl; ring.
  Qed.

  Definition tail_polynomial (X : list row) k c l : row := let n := (c + l)%nat in
    axpy (of_Q (-1 # Pos.of_succ_nat k)) (binomial (exact_width n) (S k))
      (combine_rows (tabulate l (fun i => total (nth (c + i) X [])))
        (tabulate l (fun i => binomial (exact_x n (c + i)) k))).
  Lemma dot_tail_polynomial k c l y :
    dot (tail_polynomial (at_one (Of.H op) (c + l)) k c l) (pow y) = tail_error k c l y.
  Proof.
    unfold tail_polynomial, tail_error;
      rewrite dot_axpy, dot_combine_rows, dot_tabulate, dot_binomial.
    rewrite value_exact_width, value_of_Q, INR_IZR_INZ, Rplus_comm; apply (f_equal2 Rplus).
    - apply sum_ext; intros;
      now rewrite nth_tabulate, dot_binomial, value_exact_x, value_total, at_one_ok by lia.
    - unfold Q2R, Rdiv; cbn [Qnum Qden Z.of_nat]; ring.
  Qed.

  Definition check_quadrature degree s :=
    let c := depth uneven (Of.H op) in let degrees := seq 0 (S degree) in
    on_small_sizes s (c + S c) (fun n => let X := at_one (Of.H op) n in
      forallb (fun k => vanishes (nth 0 (tail_polynomial X k 0 n) Zero)) degrees)
    && match s with Only _ => true | From _ =>
       forallb (fun k => forallb vanishes
         (axpy minus_one (tail_polynomial (at_one (Of.H op) (c + S c)) k c (S c))
                                             (tail_polynomial (at_one (Of.H op) (c + S (S c))) k c
                                               (S (S c))))) degrees end.

  Lemma tail_error_settles k c : c = depth uneven (Of.H op) ->
    (forall y, tail_error k c (S (S c)) y = tail_error k c (S c) y) ->
    forall l, (S c <= l)%nat -> forall y, tail_error k c (S l) y = tail_error k c l y.
  Proof.
    intros deep base; assert (uneven <= c)%nat by (subst; unfold depth; lia).
    assert (step : forall l y, (S c <= l)%nat ->
        tail_error k c (S l) y
          = weight (c + l) c * (x op (c + l) c + y) ^ k + tail_error k c l (y + 1)).
    { intros l y ?; unfold tail_error;
      rewrite sum_first, Nat.add_0_r, Nat.add_succ_r, width_grows, x_stays by lia.
      replace (weight (S (c + l)) c) with (weight (c + l) c)
        by (symmetry; apply (meaning_stays uneven (Of.H op) _ one one); auto; lia).
      rewrite (sum_ext _ _ (fun i =>
        weight (c + l) (c + i) * (x op (c + l) (c + i) + (y + 1)) ^ k)).
      - replace (width op (c + l) + 1 + y) with (width op (c + l) + (y + 1)); ring.
      - intros; rewrite Nat.add_succ_r, x_moves by lia; f_equal; [|f_equal; ring].
        apply (meaning_moves uneven (Of.H op) _ one one); auto; lia. }
    induction 1 as [|l ? IH]; auto; intro y.
    rewrite (step (S l)), IH, (step l), Nat.add_succ_r, x_stays by lia; do 2 f_equal.
    apply (meaning_stays uneven (Of.H op) _ one one); auto; lia.
  Qed.

  Theorem quadrature_ok degree s :
    check_quadrature degree s = true -> forall n, covers s n -> integrates op n degree.
  Proof.
    unfold check_quadrature; cbv zeta; remember (depth uneven (Of.H op)) as c eqn:deep;
      intros [small large]%andb_prop.
    assert (base : forall n k,
      vanishes (nth 0 (tail_polynomial (at_one (Of.H op) n) k 0 n) Zero) = true ->
        sum n (fun i => weight n i * x op n i ^ k) = width op n ^ S k / INR (S k)).
    { intros n k zero%vanishes_ok; generalize (dot_tail_polynomial k 0 n 0); cbn [Nat.add].
      rewrite (dot_ext _ _ (delta 0)), dot_delta by (intros [|] _; unfold delta; simpl; ring).
      unfold entries, tail_error; cbn [Nat.add]; rewrite zero, Rplus_0_r.
      rewrite (sum_ext _ _ (fun i => weight n i * x op n i ^ k)) by (intros; now rewrite Rplus_0_r);
        lra. }
    destruct s as [least|size]; [|intros n -> k ?; apply base, (forallb_seq _ _ _ k small); lia].
    refine (size_induction _ _ _ _ small _ _);
      [intros n _ tests k ?; apply base, (forallb_seq _ _ _ k tests); lia|].
    intros n ? IH k low; specialize (IH k low);
      assert (uneven <= c)%nat by (subst; unfold depth; lia).
    assert (settled : tail_error k c (S (n - c)) 0 = tail_error k c (n - c) 0).
    { apply tail_error_settles; [auto|intro y|lia]; rewrite <- !dot_tail_polynomial.
      generalize (dot_vanishes _ (forallb_seq _ _ _ k large ltac:(lia)) (pow y)); rewrite dot_axpy;
        values; lra. }
    assert (split : forall l, sum (c + l) (fun i =>
      weight (c + l) i * x op (c + l) i ^ k) - width op (c + l) ^ S k / INR (S k)
                              = sum c (fun i => weight (c + l) i * x op (c + l) i ^ k)
                                + tail_error k c l 0).
    { intro; unfold tail_error; rewrite sum_split, Rplus_0_r; unfold Rminus; rewrite Rplus_assoc;
      do 2 f_equal.
      apply sum_ext; intros; now rewrite Rplus_0_r. }
    generalize (split (S (n - c))), (split (n - c)%nat).
    replace (c + S (n - c))%nat with (S n) by lia; replace (c + (n - c))%nat with n by lia.
    rewrite (sum_ext c _ (fun i => weight n i * x op n i ^ k)); [unfold weight; lra|].
    intros; rewrite x_stays by lia; f_equal; apply (meaning_stays uneven (Of.H op) _ one one); auto;
      lia.
  Qed.
End Nodes.
