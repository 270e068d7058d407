(** Every positive lambda: a sum of semidefinite blocks is semidefinite, and vanishes where it does
    for lambda = 1. *)
From SBP Require Export Shape Signs.

Definition block_form (t : rows) : quadratic := let size := extent t in
  tabulate size (fun a => (unit_row a, tabulate size (fun b => of_Q (entry t a b)))).

Lemma eval_tabulate n f u :
  eval (tabulate n f) u = sum n (fun a => dot (fst (f a)) u * dot (snd (f a)) u).
Proof.
  unfold tabulate; induction n; auto; rewrite seq_S, map_app, eval_app, IHn; simpl.
  destruct (f n); simpl; ring.
Qed.

(** Node j of the grid stands at the index [place j] of the block. *)
Definition gather n (place : nat -> nat) (w : vector) : vector :=
  fun a => sum n (fun j => w j * delta (place j) a).

Lemma sum_gather size n place w g : (forall a, (size <= a)%nat -> g a = 0) ->
  sum size (fun a => g a * gather n place w a) = sum n (fun j => g (place j) * w j).
Proof.
  intro outside; unfold gather; erewrite sum_ext by (intros; symmetry; apply sum_scale).
  rewrite sum_swap; apply sum_ext; intros j _.
  rewrite (sum_ext _ _ (fun a => g a * w j * delta (place j) a)) by (intros; ring).
  destruct (le_lt_dec size (place j)); [|now rewrite sum_delta].
  rewrite outside, sum_zero; auto; intros; unfold delta; cases; ring.
Qed.

Lemma placed_block t basis n place w : nonnegative (extent t) (block_form t) basis = true ->
  0 <= form n (fun i j => Q2R (entry t (place i) (place j))) w.
Proof.
  intros [sign _]%(nonnegative_ok _ _ _ (gather n place w)); unfold block_form in sign.
  rewrite eval_tabulate in sign.
  rewrite (sum_ext _ _ (fun a =>
    sum n (fun j => Q2R (entry t a (place j)) * w j) * gather n place w a)) in sign.
  - rewrite sum_gather in sign;
    [erewrite sum_ext in sign by (intros; apply Rmult_comm); exact sign|].
    intros; apply sum_zero; intros; rewrite entry_outside by auto; values; ring.
  - intros a _; cbn [fst snd]; rewrite dot_unit_row, dot_tabulate, Rmult_comm; f_equal.
    erewrite sum_ext by (intros; now rewrite value_of_Q).
    apply (sum_gather _ _ _ _ (fun b => Q2R (entry t a b))); intros; rewrite entry_outside by auto;
      now values.
Qed.

(** The null vectors are those of the interior block, and then of each block at the end. *)
Definition check_blocks b (bases : list (list null_vector)) :=
  forallb (fun k => let t := nth k (interior_block b :: end_blocks b) [] in
                    nonnegative (extent t) (block_form t) (nth k bases []))
    (seq 0 (S (length (end_blocks b)))).

Lemma block_semidefinite b bases n k : check_blocks b bases = true ->
  semidefinite n (fun i j => Q2R (block_entry b n k i j)).
Proof.
  intros tests u; unfold block_entry; set (half := (length (interior_block b) / 2)%nat).
  destruct (Nat.ltb_spec k (length (end_blocks b)));
    [|destruct (Nat.ltb_spec (n - 1 - k) (length (end_blocks b)))].
  - apply (placed_block _ _ n (fun i => i) u (forallb_seq _ _ _ (S k) tests ltac:(lia))).
  - apply (placed_block _ _ n (fun i => n - 1 - i)%nat u
    (forallb_seq _ _ _ (S (n - 1 - k)) tests ltac:(lia))).
  - set (place := fun i => if i + half <? k then extent (interior_block b) else (i + half - k)%nat).
    eapply Rle_trans; [apply (placed_block _ _ n place u (forallb_seq _ _ _ O tests ltac:(lia)))|].
    apply Req_le, sum_ext; intros i _; f_equal; apply sum_ext; intros j _; unfold place; cbn [nth].
    cases; cbn [orb]; auto; now rewrite entry_outside by lia.
Qed.

Lemma form_assemble b n lambda u :
  form n (assemble b n lambda) u
    = sum n (fun k => lambda k * form n (fun i j => Q2R (block_entry b n k i j)) u).
Proof.
  symmetry; unfold form; erewrite sum_ext by (intros; symmetry; apply sum_scale).
  rewrite sum_swap; apply sum_ext; intros i _.
  change (times n (assemble b n lambda) u i)
    with (times n (product n (fun _ => lambda) (fun k j => Q2R (block_entry b n k i j))) u i).
  rewrite times_product; unfold times at 2; rewrite <- sum_scale; apply sum_ext; intros;
    unfold times; ring.
Qed.

Theorem blocks_ok b bases n lambda u : check_blocks b bases = true -> positive_lambda n lambda ->
  0 <= form n (assemble b n lambda) u
    /\ (form n (assemble b n lambda) u <= 0 -> form n (assemble b n one) u <= 0).
Proof.
  intros tests positive; rewrite !form_assemble.
  set (share := fun k => form n (fun i j => Q2R (block_entry b n k i j)) u).
  assert (signs : forall k, (k < n)%nat -> 0 <= lambda k * share k).
  { intros; apply Rmult_le_pos; [left; auto|apply (block_semidefinite _ _ _ _ tests)]. }
  split; [now apply sum_nonnegative|intro null].
  rewrite <- (sum_zero n (fun _ => 0)) by auto; apply sum_le; intros k inside.
  generalize (term_le_sum n _ k signs inside), (positive k inside); unfold share, one in *; nra.
Qed.
