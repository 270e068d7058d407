(** The stability theorem of Worku and Zingg (2022): each end of an element borrows from its M what
    completes the squares of the SATs. *)
From SBP Require Export Properties.

Lemma square_completes t flux jump : 0 < t -> 0 <= flux ^ 2 / t + flux * jump + t * jump ^ 2 / 4.
Proof.
  intro; replace (_ + _) with ((flux + t * jump / 2) ^ 2 * / t) by (field; lra).
  apply Rmult_le_pos; [apply pow2_ge_0|left; now apply Rinv_0_lt_compat].
Qed.

Section Energy.
  Variables (op : operator) (s : scheme) (u : nat -> vector).
  Local Notation size k := (nodes (elements s k)).
  Local Notation on := (on s u).

  Lemma work_of_sat (R D : nat -> vector) k (sat : vector) a b :
    (forall i, sat i = R k i * a + D k i * b) ->
    sum (size k) (fun i => u k i * sat i) = a * on R k + b * on D k.
  Proof.
    intro same; unfold Spec.on; rewrite <- !sum_scale, <- sum_add; apply sum_ext; intros;
      rewrite same; ring.
  Qed.

  (** What an end takes from the energy, with all that it may borrow if it gives up t. *)
  Definition loss t (R D : nat -> vector) k (sat : vector) :=
    on D k ^ 2 / t - on R k * on D k + sum (size k) (fun i => u k i * sat i).

  Lemma boundary_loss t b R D k :
    0 < t -> at_least t b -> 0 <= loss t R D k (boundary_sat s u b R D k).
  Proof.
    intros positive large; unfold loss; destruct b as [TD|]; cbn [at_least] in large.
    - rewrite (work_of_sat R D k _ (TD * on R k) (- on R k)) by (intro; simpl; ring).
      generalize (square_completes t (on D k) (-2 * on R k) positive), (pow2_ge_0 (on R k)); nra.
    - rewrite (work_of_sat R D k _ (on D k) 0) by (intro; simpl; ring).
      generalize (square_completes t (on D k) 0 positive); lra.
  Qed.

  Lemma interface_loss t t' f R D k R' D' v : 0 < t -> 0 < t' -> T3k f + T3v f = 1 ->
    (T2k f + T3k f - 1) ^ 2 * t + (T2v f + T3v f - 1) ^ 2 * t' <= 4 * T1 f ->
    0 <= loss t R D k (interface_sat s u (T1 f) (T2k f) (T3k f) R D k R' D' v)
       + loss t' R' D' v (interface_sat s u (T1 f) (T2v f) (T3v f) R' D' v R D k).
  Proof.
    intros positive positive' conserves large; unfold loss.
    rewrite (work_of_sat R D k _ (T1 f * (on R k - on R' v) + T3k f * (on D k + on D' v))
      (T2k f * (on R k - on R' v))),
      (work_of_sat R' D' v _ (T1 f * (on R' v - on R k) + T3v f * (on D' v + on D k))
        (T2v f * (on R' v - on R k)))
      by (intro; unfold interface_sat; ring).
    generalize (square_completes t (on D k) ((T2k f + T3k f - 1) * (on R k - on R' v)) positive),
      (square_completes t' (on D' v) ((T2v f + T3v f - 1) * (on R' v - on R k)) positive'),
      (Rmult_le_compat_r _ _ _ (pow2_ge_0 (on R k - on R' v)) large).
    replace (T3v f) with (1 - T3k f) by lra; lra.
  Qed.

  Variables (left right : Q) (q_left q_right : R).
  Hypothesis ends : 0 < q_left /\ 0 < q_right /\ / q_left <= Q2R left /\ / q_right <= Q2R right.
  Definition left_loss k :=
    loss (q_left * stiffness s k) (R_left op s) (D_left op s) k (left_sat op s u k).
  Definition right_loss k :=
    loss (q_right * stiffness s k) (R_right op s) (D_right op s) k (right_sat op s u k).

  Lemma element_energy k : (2 <= size k)%nat -> 0 < stiffness s k ->
    borrows (size k) (M op (size k) one) (flux op (size k) one) left right ->
    sum (size k) (fun i => u k i * rate op s u k i) <= -1 * (left_loss k + right_loss k).
  Proof.
    intros two stiff borrowed; specialize (borrowed (u k)); unfold form in borrowed.
    rewrite M_by_parts in borrowed by auto; set (n := size k) in *;
      set (d := times n (flux op n one) (u k)) in *.
    rewrite (sum_ext _ _ (fun i =>
      stiffness s k * (u k i * times n (H op n) (times n (D2 op n one) (u k)) i)
                                   + -1 * (u k i * left_sat op s u k i
                                     + u k i * right_sat op s u k i)))
      by (intros; unfold rate; fold n; ring).
    rewrite sum_add, !sum_scale, sum_add; unfold left_loss, right_loss, loss; fold n.
    replace (on (D_left op s) k) with (- stiffness s k * d O)
      by (unfold d, times; rewrite <- sum_scale; apply sum_ext; intros; unfold D_left; fold n;
        ring).
    replace (on (D_right op s) k) with (stiffness s k * d (n - 1)%nat)
      by (unfold d, times; rewrite <- sum_scale; apply sum_ext; intros; unfold D_right; fold n;
        ring).
    change (on (R_left op s) k) with (times n (R_ends op n) (u k) O).
    change (on (R_right op s) k) with (times n (R_ends op n) (u k) (n - 1)%nat).
    destruct ends as (? & ? & share_l & share_r).
    replace (_ / (q_left * _)) with (stiffness s k * (/ q_left * d O ^ 2)) by (field; lra).
    replace (_ / (q_right * _)) with (stiffness s k * (/ q_right * d (n - 1)%nat ^ 2))
      by (field; lra).
    apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 (d O))) in share_l.
    apply (Rmult_le_compat_r _ _ _ (pow2_ge_0 (d (n - 1)%nat))) in share_r.
    generalize (Rmult_le_compat_l _ _ _ (Rlt_le _ _ stiff)
                  (Rle_trans _ _ _ (Rplus_le_compat _ _ _ _ share_l share_r) borrowed)); lra.
  Qed.
End Energy.

(** A wide stencil has u' M u = (D1 u)' H (D1 u), so it borrows whatever H can lend to R. *)
Theorem wide_borrows_ok op s left right : second op = Wide ->
  (forall n, covers s n -> borrows n (H op n) (R_ends op n) left right) ->
  (let Q := Product (Of.H op) (Of.D1 op) in
   (2 <=? smallest s) && check_equal Unit (Sum Q (Transpose Q)) (Of.E op) s) = true ->
  forall n, covers s n -> borrows n (M op n one) (flux op n one) left right.
Proof.
  intros wide lends [two%Nat.leb_le tests]%andb_prop n covered u.
  assert (large : (2 <= n)%nat) by (destruct s; simpl in *; lia).
  set (Q := product n (H op n) (D1 op n)); set (w := times n (D1 op n) u).
  assert (by_parts : equal n (add Q (transpose Q)) (E op n)).
  { generalize (equal_ok _ _ _ _ tests n covered).
    unfold Q, D1, Of.D1, D_plus, D_minus, Of.D_plus, Of.D_minus, member_of_pair, Of.member_of_pair.
    now destruct (first op). }
  assert (unit : forall X i,
    times n (product n X (product n (diagonal one) (D1 op n))) u i = times n X w i).
  { intros; rewrite times_product; apply times_ext; intros j ?; rewrite times_product.
    unfold times at 1, diagonal, one; rewrite (sum_single n _ j); auto; intros; cases; fold w; ring. }
  assert (ends := sum_jump n (R_ends op n) (R_ends op n) u w large).
  rewrite (sum_ext _ _ (fun i => u i * times n Q w i + u i * times n (transpose Q) w i)) in ends
    by (intros; rewrite <- Rmult_plus_distr_l, <- times_add; f_equal; apply sum_ext; intros;
        now rewrite by_parts).
  rewrite sum_add, times_transpose in ends; specialize (lends n covered w); unfold form in *.
  rewrite (sum_ext n (fun i => w i * times n Q u i) (fun i => w i * times n (H op n) w i)) in ends
    by (intros; f_equal; apply times_product).
  rewrite M_by_parts by auto; unfold flux, Db, D2; rewrite wide, !unit.
  rewrite (sum_ext n _ (fun i => u i * times n Q w i)); [lra|].
  intros i _; f_equal; unfold Q; rewrite (times_product n (H op n)); apply times_ext; auto.
Qed.

Definition at_most (p q : Q) :=
  match sign (minus (of_Q p) (of_Q q)) with Gt => false | _ => true end.
Lemma at_most_ok p q : at_most p q = true -> Q2R p <= Q2R q.
Proof.
  unfold at_most; destruct (sign_ok (minus (of_Q p) (of_Q q))) as [h|h|]; try discriminate;
    revert h; values; lra.
Qed.

Definition is_inverse_bound (q borrowed : Q) := at_most 0 q && at_most 1 (q * borrowed).
Lemma inverse_bound_ok q borrowed :
  is_inverse_bound q borrowed = true -> 0 < Q2R q /\ / Q2R q <= Q2R borrowed.
Proof.
  intros [sign%at_most_ok large%at_most_ok]%andb_prop; revert sign large; values; intros.
  assert (0 < Q2R q) by (destruct sign as [|zero]; [auto|rewrite <- zero in large; lra]).
  split; auto; apply (Rmult_le_reg_l (Q2R q)); auto; rewrite Rinv_r; lra.
Qed.

Theorem stable_ok op s left right q_left q_right :
  (forall n, covers s n -> borrows n (M op n one) (flux op n one) left right) ->
  (2 <=? smallest s) && is_inverse_bound q_left left && is_inverse_bound q_right right = true ->
  stable op (covers s) (admissible q_left q_right) q_left q_right.
Proof.
  intros borrowed [[two []%inverse_bound_ok]%andb_prop []%inverse_bound_ok]%andb_prop; passed.
  intros mesh cells allowed first_end last_end u; unfold energy_rate;
    set (K := last_element mesh) in *.
  assert (stiff : forall k, (k <= K)%nat -> 0 < stiffness mesh k)
    by (intros k (_ & ? & ?)%cells; now apply Rdiv_lt_0_compat).
  set (l := left_loss op mesh u (Q2R q_left)); set (r := right_loss op mesh u (Q2R q_right)).
  apply Rle_trans with (sum (S K) (fun k => -1 * (l k + r k))).
  - apply sum_le; intros k ?; destruct (cells k ltac:(lia)) as [covered _].
    apply (element_energy op mesh u left right); auto;
      [destruct s; simpl in *; lia|apply stiff; lia].
  - rewrite sum_scale, sum_add, (sum_first K l); cbn [sum].
    assert (0 <= l O) by (apply boundary_loss; auto; apply Rmult_lt_0_compat, stiff; auto; lia).
    assert (0 <= r K).
    { unfold r, right_loss, right_sat; fold K; rewrite Nat.eqb_refl; apply boundary_loss;
      auto using Rmult_lt_0_compat. }
    enough (inside : 0 <= sum K (fun k => r k + l (S k))) by (rewrite sum_add in inside; lra).
    apply sum_nonnegative; intros k inside; destruct (allowed k inside).
    unfold r, l, right_loss, left_loss, right_sat; fold K; cases.
    apply interface_loss; try (apply Rmult_lt_0_compat, stiff; auto; lia); lra.
Qed.

Theorem printed_ok op sizes q_left q_right t1 t2k t2v t3k t3v TD :
  stable op sizes (admissible q_left q_right) q_left q_right ->
  at_most 0 q_left && at_most 0 q_right && at_most q_left TD && at_most q_right TD
  && at_most (t3k + t3v) 1 && at_most 1 (t3k + t3v)
  && at_most ((t2k + t3k - 1) * (t2k + t3k - 1) * q_right
    + (t2v + t3v - 1) * (t2v + t3v - 1) * q_left) (4 * t1) = true ->
  stable op sizes (printed t1 t2k t2v t3k t3v) TD TD.
Proof.
  intros general tests mesh cells allowed first_end last_end; revert tests; rewrite !andb_true_iff.
  intros [[[[[[sign_l sign_r] end_l] end_r] below] above] large].
  apply at_most_ok in sign_l, sign_r, end_l, end_r, below, above, large;
    autorewrite with values in *.
  assert (stiff : forall k, (k <= last_element mesh)%nat -> 0 < stiffness mesh k)
    by (intros k (_ & ? & ?)%cells; now apply Rdiv_lt_0_compat).
  apply general; auto.
  - intros k inside; unfold admissible;
    destruct (allowed k inside) as (-> & -> & -> & -> & penalty); split; [lra|].
    assert (k_below := Rmax_l (stiffness mesh k) (stiffness mesh (S k))).
    assert (v_below := Rmax_r (stiffness mesh k) (stiffness mesh (S k))).
    assert (positive : 0 <= Rmax (stiffness mesh k) (stiffness mesh (S k)))
      by (generalize (stiff k ltac:(lia)); lra).
    generalize (Rmult_le_compat_l _ _ _
      (Rmult_le_pos _ _ (pow2_ge_0 (Q2R t2k + Q2R t3k - 1)) sign_r) k_below),
      (Rmult_le_compat_l _ _ _
        (Rmult_le_pos _ _ (pow2_ge_0 (Q2R t2v + Q2R t3v - 1)) sign_l) v_below),
      (Rmult_le_compat_r _ _ _ positive large); lra.
  - generalize (stiff O ltac:(lia)); destruct (left_end mesh); cbn [at_least] in *; auto; nra.
  - generalize (stiff _ (le_n _)); destruct (right_end mesh); cbn [at_least] in *; auto; nra.
Qed.

(** Each hole of the term is a test. Coq's virtual machine runs it once, at Qed. *)
Tactic Notation "by_computation" uconstr(term) := refine term; vm_cast_no_check (eq_refl true).
