(** What takes a claim from a few sizes to all: every matrix of the specification is a band with
    two corners, and one more node only lengthens the band. *)
From SBP Require Export Sums.

(** A matrix for each size and each lambda. *)
Definition family := nat -> vector -> matrix.

(** Two functions on n + 1 and on n nodes are the same, seen from the left end or from the right
    one. The [uneven] nodes at the far end are not compared. *)
Definition same_from_left uneven n (u' u : vector) := forall k, (k + uneven < n)%nat -> u' k = u k.
Definition same_from_right uneven n (u' u : vector) :=
  forall k, (uneven <= k < n)%nat -> u' (S k) = u k.

(** Outside two corners of size c, the entries lie within r of the diagonal. With one more node, an
    entry outside the right corner stays where it is, and one outside the left corner moves on. *)
Record shaped (uneven c r : nat) (X : family) : Prop := {
  radius_in_corner : (r <= c)%nat;
  banded : forall n lambda i j, (2 * c <= n /\ i < n /\ j < n /\ (i + r < j \/ j + r < i)
    /\ (c <= i \/ c <= j) /\ (i + c < n \/ j + c < n))%nat -> X n lambda i j = 0;
  stays : forall n lambda' lambda i j, same_from_left uneven n lambda' lambda ->
    (2 * c <= n /\ i < n /\ j < n /\ (i + c < n \/ j + c < n))%nat ->
      X (S n) lambda' i j = X n lambda i j;
  moves : forall n lambda' lambda i j, same_from_right uneven n lambda' lambda ->
    (2 * c <= n /\ i < n /\ j < n /\ (c <= i \/ c <= j))%nat ->
      X (S n) lambda' (S i) (S j) = X n lambda i j }.
Arguments radius_in_corner {_ _ _ _}.
Arguments banded {_ _ _ _}.
Arguments stays {_ _ _ _}.
Arguments moves {_ _ _ _}.

Section Algebra.
  Variable uneven : nat.
  Local Notation shaped := (shaped uneven).

  Lemma shaped_wider c r c' r' X : shaped c r X -> (c <= c' /\ r <= r' <= c')%nat -> shaped c' r' X.
  Proof. intros [? B S M] ?; split; intros; [|apply B|apply S|apply M]; auto; lia. Qed.

  Lemma shaped_transpose c r X :
    shaped c r X -> shaped c r (fun n lambda => transpose (X n lambda)).
  Proof.
    intros [? B S M]; split; unfold transpose; intros; [|apply B|apply S|apply M]; auto; lia.
  Qed.

  Lemma shaped_scale s c r X : shaped c r X -> shaped c r (fun n lambda => scale s (X n lambda)).
  Proof.
    intros [? B S M]; split; unfold scale; intros; [|rewrite B; auto; ring|f_equal..]; auto.
  Qed.

  Lemma shaped_add c r X Y :
    shaped c r X -> shaped c r Y -> shaped c r (fun n lambda => add (X n lambda) (Y n lambda)).
  Proof.
    intros [? B S M] [_ B' S' M']; split; unfold add; intros;
      [|rewrite B, B'; auto; ring|f_equal..]; auto.
  Qed.

  Lemma shaped_product c1 r1 c2 r2 c X Y :
    shaped c1 r1 X -> shaped c2 r2 Y -> (c1 + r2 <= c /\ c2 + r1 <= c)%nat ->
    shaped c (r1 + r2) (fun n lambda => product n (X n lambda) (Y n lambda)).
  Proof.
    intros [? BX SX MX] [? BY SY MY] ?; split; unfold product; [lia|..].
    - intros n lambda i j ?; apply sum_zero; intros k ?.
      assert ((i + r1 < k \/ k + r1 < i) /\ (c1 <= i \/ c1 <= k) /\ (i + c1 < n \/ k + c1 < n)
           \/ (k + r2 < j \/ j + r2 < k) /\ (c2 <= k \/ c2 <= j) /\ (k + c2 < n \/ j + c2 < n))%nat
        as [|] by lia; [rewrite BX by lia|rewrite BY by lia]; ring.
    - intros n lambda' lambda i j same (? & ? & ? & [away|away]); apply sum_stays.
      + rewrite BX by lia; ring.
      + intros k ?; rewrite (SX n lambda' lambda) by (auto; lia).
        destruct (le_lt_dec n (k + c2));
          [rewrite BX by lia; ring|now rewrite (SY n lambda' lambda) by (auto; lia)].
      + rewrite BY by lia; ring.
      + intros k ?; rewrite (SY n lambda' lambda) by (auto; lia).
        destruct (le_lt_dec n (k + c1));
          [rewrite BY by lia; ring|now rewrite (SX n lambda' lambda) by (auto; lia)].
    - intros n lambda' lambda i j same (? & ? & ? & [away|away]); apply sum_moves.
      + rewrite BX by lia; ring.
      + intros k ?; rewrite (MX n lambda' lambda) by (auto; lia).
        destruct (le_lt_dec c2 k);
          [now rewrite (MY n lambda' lambda) by (auto; lia)|rewrite BX by lia; ring].
      + rewrite BY by lia; ring.
      + intros k ?; rewrite (MY n lambda' lambda) by (auto; lia).
        destruct (le_lt_dec c1 k);
          [now rewrite (MX n lambda' lambda) by (auto; lia)|rewrite BY by lia; ring].
  Qed.

  Lemma shaped_diagonal : shaped uneven 0 (fun _ lambda => diagonal lambda).
  Proof.
    split; unfold diagonal; intros; cases; auto; try lia; match goal with same :
      _ |- _ => apply same; lia end.
  Qed.

  (** The size of the least square that holds a table. *)
  Definition extent (t : rows) := fold_right (fun l => Nat.max (length l)) (length t) t.
  Lemma entry_outside t i j : (extent t <= i \/ extent t <= j)%nat -> entry t i j = 0%Q.
  Proof.
    assert (bound : forall m, let e := fold_right (fun l : list Q => Nat.max (length l)) m t in
                    (m <= e /\ forall i, length (nth i t []) <= e)%nat).
    { intro m; induction t as [|l t [? IH]]; cbn [fold_right]; (split; [lia|]); intros [|k]; simpl;
      try lia.
      specialize (IH k); lia. }
    destruct (bound (length t)) as [tall wide]; specialize (wide i); unfold extent, entry.
    intros [|]; [rewrite (nth_overflow t) by lia; now destruct j|apply nth_overflow; lia].
  Qed.

  Lemma half_bound k : (k <= 2 * (k / 2) + 1)%nat.
  Proof. generalize (Nat.mul_succ_div_gt k 2); lia. Qed.

  Lemma shaped_band sign top bottom middle c : let r := (length middle / 2)%nat in
    (extent top <= c /\ extent bottom <= c /\ length top + r <= c /\ length bottom + r <= c)%nat ->
    shaped c r (fun n _ => band sign top bottom middle n).
  Proof.
    intros r ?; assert (half := half_bound (length middle)); fold r in half.
    split; [lia|..]; unfold band, band_entry; fold r; clearbody r; intros; cases;
      first [ reflexivity
            | solve [repeat (lia || f_equal)]
            | rewrite ?entry_outside, ?nth_overflow by lia; values; ring ].
  Qed.

  Definition blocks_extent b := fold_right (fun t => Nat.max (extent t)) O (end_blocks b).
  Lemma extent_end_block b k : (extent (nth k (end_blocks b) []) <= blocks_extent b)%nat.
  Proof.
    unfold blocks_extent; revert k; induction (end_blocks b) as [|t later IH]; intros [|k]; simpl;
      try lia; auto.
    specialize (IH k); lia.
  Qed.

  Lemma shaped_blocks b c r : let half := (length (interior_block b) / 2)%nat in
    (extent (interior_block b) <= r + 1 /\ 2 * half <= r /\ blocks_extent b <= c
     /\ length (end_blocks b) + r <= c /\ uneven + r <= c)%nat ->
    shaped c r (fun n lambda => assemble b n lambda).
  Proof.
    intros half ?.
    assert (ends : forall k i j, (c <= i \/ c <= j)%nat ->
      entry (nth k (end_blocks b) []) i j = 0%Q)
      by (intros k; generalize (extent_end_block b k); intros; apply entry_outside; lia).
    assert (far : forall n k i j, (2 * c <= n /\ k < n /\ i < n /\ j < n)%nat ->
        (k < length (end_blocks b) -> c <= i \/ c <= j)%nat ->
        (n <= k + length (end_blocks b) -> i + c < n \/ j + c < n)%nat ->
        (length (end_blocks b) <= k -> k + length (end_blocks b) < n ->
         i + half < k \/ j + half < k \/ k + r < i + half \/ k + r < j + half)%nat ->
        Q2R (block_entry b n k i j) = 0).
    { intros; unfold block_entry; fold half; clearbody half; cases; cbn [orb];
        rewrite ?ends, ?entry_outside by lia; now values. }
    unfold assemble; split; [lia|..].
    - intros; apply sum_zero; intros; rewrite far by lia; ring.
    - intros n lambda' lambda i j same ?; apply sum_stays; [rewrite far by lia; ring|intros k ?].
      destruct (le_lt_dec n (k + Nat.max uneven (length (end_blocks b))));
        [rewrite !far by lia; ring|].
      rewrite same by lia; unfold block_entry; now cases.
    - intros n lambda' lambda i j same ?; apply sum_moves; [rewrite far by lia; ring|intros k ?].
      destruct (le_lt_dec (Nat.max uneven (length (end_blocks b))) k); [|rewrite !far by lia; ring].
      rewrite same by lia; unfold block_entry; fold half; clearbody half.
      cases; cbn [orb]; repeat (lia || f_equal).
  Qed.

  (** * Rows *)

  Lemma row_stays c r X n lambda' lambda u' u i :
    shaped c r X -> (r + uneven <= c /\ 2 * c <= n /\ i + c < n)%nat ->
    same_from_left uneven n lambda' lambda -> same_from_left uneven n u' u ->
    times (S n) (X (S n) lambda') u' i = times n (X n lambda) u i.
  Proof.
    intros [? B S _] ? same_lambda same_u; apply sum_stays; [rewrite B by lia; ring|intros j ?].
    rewrite (S n lambda' lambda) by (auto; lia).
    destruct (le_lt_dec n (j + uneven)); [rewrite B by lia; ring|now rewrite same_u].
  Qed.

  Lemma row_moves c r X n lambda' lambda u' u i :
    shaped c r X -> (r + uneven <= c /\ 2 * c <= n /\ c <= i < n)%nat ->
    same_from_right uneven n lambda' lambda -> same_from_right uneven n u' u ->
    times (S n) (X (S n) lambda') u' (S i) = times n (X n lambda) u i.
  Proof.
    intros [? B _ M] ? same_lambda same_u; apply sum_moves; [rewrite B by lia; ring|intros j ?].
    rewrite (M n lambda' lambda) by (auto; lia).
    destruct (le_lt_dec uneven j); [now rewrite same_u by lia|rewrite B by lia; ring].
  Qed.
End Algebra.

Lemma same_left_refl uneven n u : same_from_left uneven n u u. Proof. now intro. Qed.
Lemma same_right_shift uneven n u : same_from_right uneven n u (shift u). Proof. now intro. Qed.
Lemma same_right_one uneven n : same_from_right uneven n one one. Proof. now intro. Qed.
#[export] Hint Resolve same_left_refl same_right_shift same_right_one : core.

(** * The sizes of a theorem *)

Inductive sizes := From (least : nat) | Only (size : nat).
Definition covers s n := match s with From least => (least <= n)%nat | Only size => n = size end.
Definition smallest s := match s with From n | Only n => n end.

(** The test on each size up to [enough], and at least on the first. *)
Definition on_small_sizes s enough (test : nat -> bool) := match s with
  | From least => forallb test (seq least (S (enough - least)))
  | Only size => test size end.

Lemma size_induction s enough test (P : nat -> Prop) : on_small_sizes s enough test = true ->
  (forall n, covers s n -> test n = true -> P n) ->
  (forall n, (enough <= n)%nat -> P n -> P (S n)) -> forall n, covers s n -> P n.
Proof.
  destruct s as [least|size]; cbn [on_small_sizes covers]; intros tests base step n;
    [|intros ->; auto].
  induction n as [n IH] using lt_wf_ind; intro.
  destruct (le_lt_dec n (Nat.max enough least)); [apply base, (forallb_seq _ _ _ _ tests); lia|].
  destruct n; [lia|apply step, IH; lia].
Qed.
