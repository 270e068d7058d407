(** The one theorem on signs and nullspaces for every size.

    Write a form as a sum over the rows. Let a quadratic X in a few neighbouring values be below the
    rows of the left end, gain at most one interior row when it is shifted, and make the rows of the
    right end nonnegative. Then the sum telescopes on every larger size. Where it is zero, so is
    each of the gaps, and zeros at the left end spread from there to all nodes. *)
From SBP Require Export Expressions Signs.

(** The sum of (e u)' (f u) over pairs of expressions, for lambda = 1. *)
Definition pairs := list (expression * expression).
Fixpoint density (F : pairs) n i u := match F with
  | [] => 0 | (e, f) :: F =>
    times n (meaning e n one) u i * times n (meaning f n one) u i + density F n i u end.
Definition energy F n u := sum n (fun i => density F n i u).

Fixpoint pairs_depth (F : pairs) := match F with
  | [] => O | (e, f) :: F => Nat.max (Nat.max (depth 0 e) (depth 0 f)) (pairs_depth F) end.

Lemma density_stays F n i u :
  (2 * pairs_depth F <= n /\ i + pairs_depth F < n)%nat -> density F (S n) i u = density F n i u.
Proof.
  induction F as [|[e f] F IH]; cbn [density pairs_depth]; auto; intro.
  now rewrite IH, !(meaning_stays 0 _ n one one u u) by (auto; lia).
Qed.

Lemma density_moves F n i u : (2 * pairs_depth F <= n /\ pairs_depth F <= i < n)%nat ->
  density F (S n) (S i) u = density F n i (shift u).
Proof.
  induction F as [|[e f] F IH]; cbn [density pairs_depth]; auto; intro.
  now rewrite IH, !(meaning_moves 0 _ n one one u (shift u)) by (auto; lia).
Qed.

(** The value is never negative. With [pins] = Some k, it is zero only for the u = 0 among those
    that vanish on the first k nodes. *)
Definition positive_beyond (pins : option nat) n (f : vector -> R) u :=
  0 <= f u /\ forall k, pins = Some k -> f u <= 0 -> is_zero k u -> is_zero n u.

(** None of the free indices lies in [from, to). *)
Definition none_free from to (free : list nat) := forallb (fun j => (j <? from) || (to <=? j)) free.

Lemma zeros_spread n f free from to u :
  nonnegative_with n f free u -> none_free from to free = true ->
  (to <= n)%nat -> f u <= 0 -> is_zero from u -> is_zero to u.
Proof.
  intros [_ rigid] none ? null start j; induction j as [j IH] using lt_wf_ind; intro.
  destruct (le_lt_dec from j); auto; apply rigid; [auto|lia|intros i ?; apply IH; lia|intro free_j].
  unfold none_free in none; rewrite forallb_forall in none; apply none, orb_prop in free_j as [|];
    passed; lia.
Qed.

Section Telescope.
  Variables (F : pairs) (X : vector -> R) (m k window : nat) (pins : option nat).
  Hypothesis deep : (pairs_depth F <= m /\ pairs_depth F < k)%nat.
  Let tail l u := X u + sum l (fun i => density F (m + l) (m + i) u).
  Let past_window := match pins with Some _ => Some window | None => None end.
  Hypothesis left_gap : forall u,
    positive_beyond pins window (fun u => sum m (fun i => density F (m + k) i u) - X u) u.
  Hypothesis step_gap : forall u,
    positive_beyond past_window (S window) (fun u => X u + density F (m + k) m u - X (shift u)) u.
  Hypothesis right_gap : forall u, positive_beyond past_window (m + k) (tail k) u.

  Lemma left_rows_stay l i u :
    (k <= l)%nat -> (i <= m)%nat -> density F (m + l) i u = density F (m + k) i u.
  Proof.
    induction 1 as [|l ? IH]; intro; auto; now rewrite Nat.add_succ_r, density_stays, IH by lia.
  Qed.

  Lemma tail_positive l : (k <= l)%nat -> forall u, positive_beyond past_window (m + l) (tail l) u.
  Proof.
    induction 1 as [|l ? IH]; auto; intro u.
    assert (split : tail (S l) u = X u + density F (m + k) m u - X (shift u) + tail l (shift u)).
    { unfold tail; rewrite sum_first, Nat.add_0_r, left_rows_stay by lia.
      rewrite (sum_ext _ _ (fun i => density F (m + l) (m + i) (shift u))); [ring|].
      intros; rewrite !Nat.add_succ_r; apply density_moves; lia. }
    destruct (step_gap u) as [step_sign step_zeros], (IH (shift u)) as [sign zeros]; split; [lra|].
    intros w pinned ? start;
      assert (w = window) as -> by (unfold past_window in pinned; destruct pins; congruence).
    assert (next : is_zero (S window) u) by (apply (step_zeros _ pinned); auto; lra).
    intros [|j] ?; [apply next; lia|apply (zeros _ pinned); [lra| |lia]]; intros i ?; apply next;
      lia.
  Qed.

  Theorem telescope n u : (m + k <= n)%nat -> positive_beyond pins n (energy F n) u.
  Proof.
    intro; replace n with (m + (n - m))%nat by lia; set (l := (n - m)%nat).
    assert (split : energy F (m + l) u = sum m (fun i => density F (m + k) i u) - X u + tail l u).
    { unfold energy, tail; rewrite sum_split, (sum_ext m _ (fun i => density F (m + k) i u));
      [ring|].
      intros; apply left_rows_stay; lia. }
    destruct (left_gap u) as [left_sign left_zeros], (tail_positive l ltac:(lia) u) as [sign zeros];
      split; [lra|].
    intros p pinned ? start; apply (zeros window); [unfold past_window; now rewrite pinned|lra|].
    apply (left_zeros p); auto; lra.
  Qed.
End Telescope.

(** * The checker *)

(** Null vectors for each small size, from the first; then, for the larger ones, a size that is cut
    after some rows, X as a matrix whose first row and column are at [offset], and the null vectors
    of the three gaps. Zeros spread through a window of the first nodes. *)
Record storage := { cut : nat; rest : nat; offset : nat; store : rows; window : nat;
  left_null : list null_vector; step_null : list null_vector; right_null : list null_vector }.
Record evidence := { small_sizes : list (list null_vector); large_sizes : option storage }.

Fixpoint row_forms (F : pairs) n : nat -> quadratic := match F with
  | [] => fun _ => []
  | (e, f) :: F => let X := at_one e n in let Y := at_one f n in let others := row_forms F n in
                   fun i => (nth i X [], nth i Y []) :: others i end.
Fixpoint sum_rows (row_form : nat -> quadratic) from count : quadratic :=
  match count with O => [] | S k => row_form (from + k)%nat ++ sum_rows row_form from k end.

Lemma eval_row_forms F n i u : (i < n)%nat -> eval (row_forms F n i) u = density F n i u.
Proof.
  intro; induction F as [|[e f] F IH]; cbn [row_forms eval density]; now rewrite ?IH, ?at_one_ok.
Qed.
Lemma eval_sum_rows F n from count u : (from + count <= n)%nat ->
  eval (sum_rows (row_forms F n) from count) u = sum count (fun i => density F n (from + i) u).
Proof.
  induction count; intro; cbn [sum_rows sum]; auto;
    rewrite eval_app, eval_row_forms, IHcount by lia; ring.
Qed.

Definition check_gap (pins : option nat) to n G basis :=
  match pins with Some from => (to <=? n) && none_free from to (starts basis) | None => true end
  && nonnegative n G basis.

Lemma check_gap_ok pins to n G basis f u :
  check_gap pins to n G basis = true -> eval G u = f u -> positive_beyond pins to f u.
Proof.
  intros [none test]%andb_prop same; apply (nonnegative_ok _ _ _ u) in test.
  unfold positive_beyond; rewrite <- same; split; [apply test|]; intros k ->; passed;
    eapply zeros_spread; eauto.
Qed.

Definition check_storage F pins (w : storage) :=
  let m := cut w in let n := (m + rest w)%nat in let row_form := row_forms F n in
  let X := tabulate (length (store w))
             (fun i => (unit_row (offset w + i),
               indent (offset w) (map of_Q (nth i (store w) [])))) in
  let past_window := match pins with Some _ => Some (window w) | None => None end in
  (pairs_depth F <=? m) && (pairs_depth F <? rest w)
  && check_gap pins (window w) n (sum_rows row_form 0 m ++ negate X) (left_null w)
  && check_gap past_window (S (window w)) n (X ++ row_form m ++ negate (delay X)) (step_null w)
  && check_gap past_window n n (X ++ sum_rows row_form m (rest w)) (right_null w).

Definition check_sign F pins s (proof : evidence) :=
  let next := (smallest s + length (small_sizes proof))%nat in
  forallb (fun n => check_gap pins n n (sum_rows (row_forms F n) 0 n)
    (nth (n - smallest s) (small_sizes proof) []))
    (seq (smallest s) (length (small_sizes proof)))
  && match s, large_sizes proof with
     | Only size, _ => size <? next
     | From _, Some w => (cut w + rest w <=? next) && check_storage F pins w
     | From _, None => false end.

Theorem check_sign_ok F pins s proof : check_sign F pins s proof = true ->
  forall n, covers s n -> forall u, positive_beyond pins n (energy F n) u.
Proof.
  intros [small large]%andb_prop n covered u;
    assert (smallest s <= n)%nat by (destruct s; simpl in *; lia).
  destruct (le_lt_dec (smallest s + length (small_sizes proof)) n).
  - destruct s; [|cbn [covers] in covered; passed; lia].
    destruct (large_sizes proof) as [w|]; [|discriminate].
    unfold check_storage in large; cbv zeta in large; set (X := tabulate _ _) in large; passed.
    apply (telescope F (eval X) (cut w) (rest w) (window w)); try lia; intro v;
      (eapply check_gap_ok; [eassumption|]);
      rewrite !eval_app, ?eval_negate, ?eval_delay, ?eval_sum_rows, ?eval_row_forms by lia;
        cbn [Nat.add]; ring.
  - eapply check_gap_ok; [apply (forallb_seq _ _ _ n small); lia|now apply eval_sum_rows].
Qed.
