(** Finite sums, the algebra of the specification's matrices, and the tactics that all files use. *)
From Coq Require Export Arith Wf_nat ZArith Qreals Lra Lia.
From SBP Require Export Spec.

(** Splits on each comparison of natural numbers, and drops the impossible cases. *)
Ltac cases := repeat match goal with
  | |- context [(?a <? ?b)%nat] => destruct (Nat.ltb_spec a b); try lia
  | |- context [(?a =? ?b)%nat] => destruct (Nat.eqb_spec a b); try lia end.

(** Turns the tests that have passed into facts. *)
Ltac passed := repeat match goal with
  | h : _ && _ = true |- _ => apply andb_prop in h; destruct h
  | h : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in h
  | h : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in h end.

Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R; simpl; lra. Qed.
#[export] Hint Rewrite Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_whole : values.
Ltac values := autorewrite with values.

Lemma forallb_seq test from count i :
  forallb test (seq from count) = true -> (from <= i < from + count)%nat -> test i = true.
Proof. rewrite forallb_forall; intros all inside; apply all, in_seq, inside. Qed.

Definition shift (u : vector) : vector := fun j => u (S j).
Definition delta (i : nat) : vector := fun j => if j =? i then 1 else 0.

Lemma sum_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> sum n f = sum n g.
Proof. induction n; intro same; simpl; [|rewrite IHn, same]; auto. Qed.

Lemma sum_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> sum n f <= sum n g.
Proof. induction n; intro below; simpl; [lra|apply Rplus_le_compat; auto]. Qed.

Lemma sum_zero n f : (forall i, (i < n)%nat -> f i = 0) -> sum n f = 0.
Proof. induction n; intro zero; simpl; [|rewrite IHn, zero]; auto; lra. Qed.

Lemma sum_nonnegative n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= sum n f.
Proof. intro; rewrite <- (sum_zero n (fun _ => 0)) by auto; now apply sum_le. Qed.

Lemma term_le_sum n f i : (forall j, (j < n)%nat -> 0 <= f j) -> (i < n)%nat -> f i <= sum n f.
Proof.
  induction n; intros signs inside; [lia|simpl].
  destruct (Nat.eq_dec i n) as [->|].
  - assert (0 <= sum n f) by (apply sum_nonnegative; auto); lra.
  - assert (f i <= sum n f) by (apply IHn; auto; lia). assert (0 <= f n) by auto; lra.
Qed.

Lemma sum_first n f : sum (S n) f = f O + sum n (fun i => f (S i)).
Proof. induction n; simpl in *; lra. Qed.

Lemma sum_split m k f : sum (m + k) f = sum m f + sum k (fun i => f (m + i)%nat).
Proof. induction k; rewrite ?Nat.add_0_r, ?Nat.add_succ_r; simpl; lra. Qed.

Lemma sum_add n f g : sum n (fun i => f i + g i) = sum n f + sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale n a f : sum n (fun i => a * f i) = a * sum n f.
Proof. induction n; simpl; lra. Qed.

Lemma sum_swap n m (f : nat -> nat -> R) :
  sum n (fun i => sum m (f i)) = sum m (fun j => sum n (fun i => f i j)).
Proof. induction n; simpl; [now rewrite sum_zero|now rewrite sum_add, IHn]. Qed.

Lemma sum_single n f i :
  (i < n)%nat -> (forall j, (j < n)%nat -> j <> i -> f j = 0) -> sum n f = f i.
Proof.
  induction n; intros inside others; [lia|simpl].
  destruct (Nat.eq_dec i n) as [->|].
  - rewrite sum_zero; [ring|intros; apply others; lia].
  - rewrite IHn, (others n) by (auto; lia); ring.
Qed.

Lemma sum_delta n f i : (i < n)%nat -> sum n (fun j => f j * delta i j) = f i.
Proof. intro; rewrite (sum_single n _ i); auto; intros; unfold delta; cases; ring. Qed.

(** Sums on n + 1 nodes that have one term more than on n: a zero, at the end or at the start. *)
Lemma sum_stays n f g : f n = 0 -> (forall i, (i < n)%nat -> f i = g i) -> sum (S n) f = sum n g.
Proof. intros zero same; simpl; rewrite zero, (sum_ext n f g same); ring. Qed.

Lemma sum_moves n f g :
  f O = 0 -> (forall i, (i < n)%nat -> f (S i) = g i) -> sum (S n) f = sum n g.
Proof. intros zero same; rewrite sum_first, zero, (sum_ext n _ g same); ring. Qed.

Lemma times_ext n X u v i : (forall j, (j < n)%nat -> u j = v j) -> times n X u i = times n X v i.
Proof. intro same; apply sum_ext; intros; now rewrite same. Qed.

Lemma times_linear n X a u b v i :
  times n X (fun j => a * u j + b * v j) i = a * times n X u i + b * times n X v i.
Proof. unfold times; rewrite <- !sum_scale, <- sum_add; apply sum_ext; intros; ring. Qed.

Lemma times_add n X Y u i : times n (add X Y) u i = times n X u i + times n Y u i.
Proof. unfold times, add; rewrite <- sum_add; apply sum_ext; intros; ring. Qed.

Lemma times_scale n s X u i : times n (scale s X) u i = Q2R s * times n X u i.
Proof. unfold times, scale; rewrite <- sum_scale; apply sum_ext; intros; ring. Qed.

Lemma times_product n X Y u i : times n (product n X Y) u i = times n X (times n Y u) i.
Proof.
  unfold times, product.
  rewrite (sum_ext _ _ (fun j => sum n (fun k => u j * (X i k * Y k j))))
    by (intros; rewrite sum_scale; ring).
  rewrite sum_swap; apply sum_ext; intros; rewrite <- sum_scale; apply sum_ext; intros; ring.
Qed.

Lemma times_transpose n X u v :
  sum n (fun i => v i * times n (transpose X) u i) = sum n (fun i => u i * times n X v i).
Proof.
  unfold times, transpose.
  rewrite (sum_ext _ _ (fun i => sum n (fun j => v i * (X j i * u j))))
    by (intros; now rewrite sum_scale).
  rewrite sum_swap; apply sum_ext; intros; rewrite <- sum_scale; apply sum_ext; intros; ring.
Qed.

Lemma times_identity n u i : (i < n)%nat -> times n (identity n) u i = u i.
Proof.
  intro; unfold times, identity, band, band_entry; cbn [length]; change (1 / 2)%nat with O.
  rewrite (sum_single n _ i); auto; intros; cases.
  - replace (i + 0 - i)%nat with O by lia; simpl; values; ring.
  - values; ring.
  - rewrite nth_overflow by (simpl; lia); values; ring.
Qed.

(** The diagonal matrix with a and sign * b at its two ends. *)
Lemma sum_at_ends n sign a b (v u : vector) : (2 <= n)%nat ->
  sum n (fun i => v i * times n (band sign [[a]] [[b]] [] n) u i)
  = Q2R a * v O * u O + Q2R sign * Q2R b * v (n - 1)%nat * u (n - 1)%nat.
Proof.
  intro two.
  assert (entries : forall i j, (i < n)%nat -> (j < n)%nat -> band sign [[a]] [[b]] [] n i j
      = (Q2R a * delta 0 i + Q2R sign * Q2R b * delta (n - 1) i) * delta i j).
  { intros i j ? ?; unfold band, band_entry, entry, delta; cbn [length].
    destruct (Nat.ltb_spec i 1); [|destruct (Nat.ltb_spec (n - 1 - i) 1)].
    - replace i with O by lia; destruct j as [|[|]]; cases; simpl; values; ring.
    - replace (n - 1 - i)%nat with O by lia.
      destruct (n - 1 - j)%nat as [|[|]] eqn:?; cases; simpl; values; ring.
    - rewrite nth_overflow by (simpl; lia); cases; values; ring. }
  rewrite (sum_ext _ _ (fun i => Q2R a * v i * u i * delta 0 i
                                 + Q2R sign * Q2R b * v i * u i * delta (n - 1) i)).
  - now rewrite sum_add, !sum_delta by lia.
  - intros i ?; unfold times; rewrite (sum_single n _ i), entries; auto.
    + unfold delta at 3; rewrite Nat.eqb_refl; ring.
    + intros j ? other%Nat.eqb_neq; rewrite entries by auto; unfold delta at 3; rewrite other; ring.
Qed.
