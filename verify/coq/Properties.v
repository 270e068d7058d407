(** Each property of the specification, from a test that Coq runs. Exported files apply these. *)
From SBP Require Export Identities Storage Blocks.

Definition for_lambda which n (P : vector -> Prop) :=
  match which with Unit => P one | Every => forall lambda, positive_lambda n lambda -> P lambda end.

Lemma for_lambda_one which n P : for_lambda which n P -> P one.
Proof. destruct which; simpl; auto; intro all; apply all; intros ? _; unfold one; lra. Qed.

Lemma for_lambda_map which n (P P' : vector -> Prop) :
  for_lambda which n P -> (forall lambda, allows which lambda -> P lambda -> P' lambda) ->
    for_lambda which n P'.
Proof. destruct which; simpl; auto. Qed.

(** * Identities and accuracy *)

Theorem equal_ok which e f s : check_equal which e f s = true ->
  forall n, covers s n ->
    for_lambda which n (fun lambda => equal n (meaning e n lambda) (meaning f n lambda)).
Proof.
  intros tests n covered; generalize (equal_for _ _ _ _ tests n covered); destruct which; simpl;
    auto.
Qed.

Theorem sums_by_parts_ok op s :
  check_equal Unit (Sum (Product (Of.H op) (Of.D_plus op))
    (Transpose (Product (Of.H op) (Of.D_minus op)))) (Of.E op) s = true ->
  forall n, covers s n -> sums_by_parts op n.
Proof.
  intros tests n covered; generalize (equal_ok _ _ _ _ tests n covered).
  unfold sums_by_parts, D_plus, D_minus, Of.D_plus, Of.D_minus, member_of_pair, Of.member_of_pair.
  now destruct (first op).
Qed.

Theorem conservative_ok e s : check_row_sums Unit (Transpose e) s = true ->
  forall n, covers s n -> conservative n (meaning e n one).
Proof. intros tests n covered; now apply (row_sums_for _ _ _ tests n covered one). Qed.

Lemma at_places_map op place n (P P' : nat -> R -> Prop) :
  (forall i point, P i point -> P' i point) -> at_places op place n P -> at_places op place n P'.
Proof. destruct place; cbn [at_places]; unfold at_nodes, at_ends; intuition. Qed.

Theorem derivative_ok op e place d degree s :
  check_moments op Unit e place (fun _ => derivative d) degree s = true ->
  forall n, covers s n -> at_places op place n (gives_derivative op n d degree (meaning e n one)).
Proof.
  intros tests n covered;
    refine (at_places_map _ _ _ _ _ _ (moments_ok _ _ _ _ _ _ _ tests n covered)).
  intros i point holds k ?; apply (holds O k); simpl; lia.
Qed.

Theorem annihilates_ok op e degree s :
  check_moments op Unit e Nodes (fun _ _ => O) degree s = true ->
  forall n, covers s n -> at_nodes op n (annihilates op n degree (meaning e n one)).
Proof.
  intros tests n covered i ? k ?; apply (moments_ok _ _ _ _ _ _ _ tests n covered i) with (a := O);
    simpl; lia.
Qed.

Theorem gives_ok op e place target degree s :
  check_moments op Every e place target degree s = true ->
  forall n, covers s n -> at_places op place n (gives op n target degree (meaning e n)).
Proof.
  intros tests n covered;
    refine (at_places_map _ _ _ _ _ _ (moments_ok _ _ _ _ _ _ _ tests n covered)).
  intros i point holds a b ?; apply holds; simpl; lia.
Qed.

Definition flux_target a b := (derivative 0 a * derivative 1 b)%nat.
Definition diffusion_target a b :=
  (derivative 1 a * derivative 1 b + derivative 0 a * derivative 2 b)%nat.

Theorem both_ok s (P P' : nat -> Prop) :
  (forall n, covers s n -> P n) -> (forall n, covers s n -> P' n) -> forall n, covers s n -> P n
    /\ P' n.
Proof. auto. Qed.

(** * Signs *)

Definition has_sign pins n X := forall u, positive_beyond pins n (form n X) u.

Definition signed which e pins s :=
  forall n, covers s n -> for_lambda which n (fun lambda => has_sign pins n (meaning e n lambda)).

Theorem has_sign_ok e pins s proof :
  check_sign [(Identity, e)] pins s proof = true -> signed Unit e pins s.
Proof.
  intros tests n covered u; generalize (check_sign_ok _ _ _ _ tests n covered u);
    unfold positive_beyond.
  replace (energy [(Identity, e)] n u) with (form n (meaning e n one) u); auto.
  apply sum_ext; intros; cbn [density]; rewrite <- (times_identity n u i) at 1 by auto; symmetry;
    apply Rplus_0_r.
Qed.

Lemma form_equal n X Y u : equal n X Y -> form n X u = form n Y u.
Proof. intro same; apply sum_ext; intros; f_equal; apply sum_ext; intros; now rewrite same. Qed.

(** The evidence says that e is the sum of these blocks. *)
Theorem every_lambda_ok e pins s proof (split : blocks * list (list null_vector)) :
  check_sign [(Identity, e)] pins s proof && check_equal Every e (Blocks (fst split)) s
  && check_blocks (fst split) (snd split) = true -> signed Every e pins s.
Proof.
  intros [[unit same]%andb_prop signs]%andb_prop n covered lambda positive u.
  generalize (has_sign_ok _ _ _ _ unit n covered u), (blocks_ok _ _ n lambda u signs positive);
    unfold positive_beyond.
  rewrite !(form_equal n _ _ u (equal_for _ _ _ _ same n covered _ I)); cbn [meaning]; intros [] [];
    eauto.
Qed.

Theorem semidefinite_ok which e pins s : signed which e pins s ->
  forall n, covers s n -> for_lambda which n (fun lambda => semidefinite n (meaning e n lambda)).
Proof.
  intros signs n covered; apply (for_lambda_map _ _ _ _ (signs n covered)); intros ? _ sign u;
    apply sign.
Qed.

Theorem is_norm_ok op s proof :
  check_equal Unit (Of.H op) (Transpose (Of.H op)) s
    && check_sign [(Identity, Of.H op)] (Some O) s proof
  && check_equal Unit (Product (Of.H op) (Of.H_inverse op)) Identity s = true ->
    forall n, covers s n -> is_norm op n.
Proof.
  intros [[symmetry sign]%andb_prop inverse]%andb_prop n covered.
  split; [exact (equal_ok _ _ _ _ symmetry n covered)|split;
    [|exact (equal_ok _ _ _ _ inverse n covered)]].
  intros u nonzero; apply Rnot_le_lt; intro null; apply nonzero.
  apply (proj2 (has_sign_ok _ _ _ _ sign n covered u) O eq_refl null); intros i ?; lia.
Qed.

Definition borrowing e d (left right : Q) : pairs :=
  [(Identity, e); (d, Product (Band 1 [[- left]]%Q [[- right]]%Q []) d)].

Theorem borrows_ok e d left right s proof :
  (2 <=? smallest s) && check_sign (borrowing e d left right) None s proof = true ->
  forall n, covers s n -> borrows n (meaning e n one) (meaning d n one) left right.
Proof.
  intros [two tests]%andb_prop n covered u; passed;
    destruct (check_sign_ok _ _ _ _ tests n covered u) as [sign _].
  set (v := times n (meaning d n one) u); unfold energy in sign.
  rewrite (sum_ext _ _ (fun i => u i * times n (meaning e n one) u i
      + v i * times n (band 1 [[- left]]%Q [[- right]]%Q [] n) v i)) in sign.
  - rewrite sum_add, sum_at_ends in sign by (destruct s; simpl in *; lia); revert sign; unfold form;
    values; lra.
  - intros; cbn [borrowing density meaning Identity]; fold (identity n).
    rewrite times_identity, times_product by auto; fold v; ring.
Qed.

(** * Nullspaces *)

Lemma times_line n X a b (y : vector) u i : (forall j, (j < n)%nat -> u j = a + b * y j) ->
  times n X u i = a * times n X one i + b * times n X y i.
Proof.
  intro line; rewrite <- times_linear; apply times_ext; intros; rewrite line by auto; unfold one;
    ring.
Qed.

Lemma times_less_line n X a b (y : vector) u i :
  times n X (fun j => u j - (a + b * y j)) i
    = times n X u i - (a * times n X one i + b * times n X y i).
Proof.
  rewrite <- (times_line n X a b y (fun j => a + b * y j)) by auto.
  rewrite (times_ext _ _ _ (fun j => 1 * u j + -1 * (a + b * y j))), times_linear by (intros; ring);
    ring.
Qed.

Lemma nullspace_constants n X f :
  is_zero n (times n X one) -> (forall u, positive_beyond (Some 1%nat) n f u) ->
  (forall u, is_zero n (times n X u) -> f u <= 0) -> has_nullspace n X (constants n).
Proof.
  intros sums sign null u; split.
  - intro zero; exists (u O); intros i ?; set (w := fun j => u j - (u O + 0 * u j)).
    enough (w i = 0) by (unfold w in *; lra); apply (proj2 (sign w) _ eq_refl); auto.
    + apply null; intros j ?; unfold w; rewrite times_less_line, zero, sums by auto; ring.
    + intros [|] ?; [unfold w; ring|lia].
  - intros [a same] i ?; rewrite (times_line n X a 0 u), sums; auto; intros; rewrite ?same by auto;
    ring.
Qed.

Lemma form_null n X u : is_zero n (times n X u) -> form n X u <= 0.
Proof. intro zero; apply Req_le, sum_zero; intros; rewrite zero by auto; ring. Qed.

Theorem derivative_nullspace_ok e s proof :
  check_row_sums Unit e s && check_sign [(e, e)] (Some 1%nat) s proof = true ->
  forall n, covers s n -> has_nullspace n (meaning e n one) (constants n).
Proof.
  intros [sums sign]%andb_prop n covered.
  apply (nullspace_constants _ _ _ (row_sums_for _ _ _ sums n covered one eq_refl)
    (check_sign_ok _ _ _ _ sign n covered)).
  intros u zero; apply Req_le, sum_zero; intros; cbn [density]; rewrite zero by auto; ring.
Qed.

Definition has_constant_nullspaces which (X : nat -> vector -> matrix) s :=
  forall n, covers s n -> for_lambda which n (fun lambda =>
    has_nullspace n (X n lambda) (constants n)
      /\ has_nullspace n (transpose (X n lambda)) (constants n)).

Theorem form_nullspace_ok which e s : signed which e (Some 1%nat) s ->
  check_row_sums which e s && check_row_sums which (Transpose e) s = true ->
  has_constant_nullspaces which (meaning e) s.
Proof.
  intros signs [rows columns]%andb_prop n covered; apply (for_lambda_map _ _ _ _ (signs n covered)).
  intros lambda allowed sign; split; refine (nullspace_constants _ _ _ _ sign _).
  - now apply (row_sums_for _ _ _ rows).
  - apply form_null.
  - now apply (row_sums_for _ _ _ columns).
  - intros u zero%form_null; unfold form in *; now rewrite <- times_transpose.
Qed.

Lemma symmetric_part_nullspace n X : has_sign (Some 1%nat) n X ->
  has_nullspace n X (constants n) /\ has_nullspace n (transpose X) (constants n) ->
  has_nullspace n (add X (transpose X)) (constants n).
Proof.
  intros sign [rows columns]; refine (nullspace_constants _ _ _ _ sign _).
  - intros i ?; rewrite times_add, (proj2 (rows one)), (proj2 (columns one))
    by (auto; now exists 1); ring.
  - intros u zero%form_null; unfold form in *.
    erewrite sum_ext in zero by (intros; now rewrite times_add, Rmult_plus_distr_l).
    rewrite sum_add, times_transpose in zero; lra.
Qed.

Theorem symmetric_part_nullspace_ok which e s :
  signed which e (Some 1%nat) s -> has_constant_nullspaces which (meaning e) s ->
  forall n, covers s n -> for_lambda which n (fun lambda => let X := meaning e n lambda in
    has_nullspace n (add X (transpose X)) (constants n)).
Proof.
  intros signs nullspaces n covered; generalize (signs n covered), (nullspaces n covered).
  destruct which; cbn [for_lambda]; auto using symmetric_part_nullspace.
Qed.

Lemma times_one op n X point i : times n X one i = times n X (power op n point 0) i.
Proof. reflexivity. Qed.
Lemma times_x op n X point i :
  times n X (x op n) i
    = point * times n X (power op n point 0) i + times n X (power op n point 1) i.
Proof.
  rewrite (times_line n X point 1 (power op n point 1)), Rmult_1_l; auto; intros; unfold power;
    ring.
Qed.

Definition check_two_nodes op s :=
  on_small_sizes s (uneven op + 2) (fun n =>
    negb (vanishes (minus (exact_x op n 1) (exact_x op n 0)))).
Lemma two_nodes_ok op s :
  check_two_nodes op s = true -> forall n, covers s n -> x op n 1 - x op n O <> 0.
Proof.
  intro tests; refine (size_induction _ _ _ _ tests _ _); [|intros; now rewrite !x_stays by lia].
  intros n _ test; rewrite <- !value_exact_x, <- value_minus; intros zero%vanishes_ok;
    now rewrite zero in test.
Qed.

Theorem lines_nullspace_ok op e s : signed Unit e (Some 2%nat) s ->
  check_moments op Unit e Nodes (fun _ _ => O) 1 s && check_two_nodes op s = true ->
  forall n, covers s n -> has_nullspace n (meaning e n one) (lines op n).
Proof.
  intros signs [moments apart]%andb_prop n covered u;
    assert (null := annihilates_ok _ _ _ _ moments n covered).
  assert (line : forall a b i, (i < n)%nat ->
    a * times n (meaning e n one) one i + b * times n (meaning e n one) (x op n) i = 0).
  { intros; rewrite (times_one op _ _ (x op n i)), (times_x _ _ _ (x op n i)), !null by lia; ring. }
  split; [intro zero|intros (a & b & same) i ?; rewrite (times_line n _ a b (x op n)); auto].
  set (b := (u 1%nat - u O) / (x op n 1 - x op n O)); set (a := u O - b * x op n O).
  exists a, b; intros i ?; set (w := fun j => u j - (a + b * x op n j)).
  enough (w i = 0) by (unfold w in *; lra); apply (proj2 (signs n covered w) _ eq_refl); auto.
  - apply form_null; intros j ?; unfold w; rewrite times_less_line, zero, line by auto; ring.
  - intros [|[|]] ?; try lia; unfold w, a, b; field; now apply (two_nodes_ok op s).
Qed.

(** * The second derivative *)

Lemma sum_jump n a b (v u : vector) : (2 <= n)%nat ->
  sum n (fun i => v i * times n (jump n a b) u i)
  = times n a v (n - 1)%nat * times n b u (n - 1)%nat - times n a v O * times n b u O.
Proof.
  intro two; set (ends := times n (end_rows n (-1) [(-1)%Q]) (times n b u)).
  rewrite (sum_ext _ _ (fun i => v i * times n (transpose a) ends i)).
  - rewrite times_transpose, (sum_ext n _ (fun i => times n a v i * ends i)) by (intros; ring).
    unfold ends, end_rows; rewrite sum_at_ends by auto; values; ring.
  - intros; unfold jump; rewrite times_product; f_equal.
    apply times_ext; intros; apply times_product.
Qed.

Lemma M_by_parts op n lambda (v u : vector) : (2 <= n)%nat ->
  sum n (fun i => v i * times n (M op n lambda) u i)
  = times n (R_ends op n) v (n - 1)%nat * times n (flux op n lambda) u (n - 1)%nat
    - times n (R_ends op n) v O * times n (flux op n lambda) u O
    - sum n (fun i => v i * times n (H op n) (times n (D2 op n lambda) u) i).
Proof.
  intro two; rewrite <- sum_jump by auto; apply Rplus_eq_reg_r
    with (sum n (fun i => v i * times n (H op n) (times n (D2 op n lambda) u) i)).
  ring_simplify; rewrite <- sum_add; apply sum_ext; intros i _; unfold M, subtract.
  rewrite times_add, times_scale, (times_product n (H op n)); values; ring.
Qed.

(** If D2 u = 0, the two fluxes are equal. A line takes them away, and the rest is null for M. *)
Theorem d2_nullspace_ok op which s : has_constant_nullspaces which (M op) s ->
  (forall n, covers s n -> at_nodes op n (gives_derivative op n 2 1 (D2 op n one))) ->
  (forall n, covers s n -> at_ends op n (gives_derivative op n 1 1 (flux op n one))) ->
  (forall n, covers s n -> at_ends op n (gives_derivative op n 0 0 (R_ends op n))) ->
  (2 <=? smallest s) = true -> forall n, covers s n -> has_nullspace n (D2 op n one) (lines op n).
Proof.
  intros nullspaces exact_D2 exact_flux exact_R two n covered u; passed.
  assert (2 <= n)%nat by (destruct s; simpl in *; lia).
  destruct (for_lambda_one _ _ _ (nullspaces n covered)) as [of_M of_transpose].
  destruct (exact_flux n covered) as [flux_l flux_r], (exact_R n covered) as [_ R_r].
  assert (line : forall a b i, (i < n)%nat ->
    a * times n (D2 op n one) one i + b * times n (D2 op n one) (x op n) i = 0).
  { intros; rewrite (times_one op _ _ (x op n i)), (times_x _ _ _ (x op n i)), !(exact_D2 n covered)
    by lia; simpl; ring. }
  split; [intro zero|intros (a & b & same) i ?; rewrite (times_line n _ a b (x op n)); auto].
  set (b := times n (flux op n one) u O); set (w := fun j => u j - (0 + b * x op n j)).
  assert (by_parts : forall v : vector, sum n (fun i => v i * times n (M op n one) w i)
                     = times n (R_ends op n) v (n - 1)%nat * times n (flux op n one) w (n - 1)%nat).
  { intro; rewrite M_by_parts, sum_zero; auto.
    - unfold w at 2; rewrite times_less_line, (times_x op n _ 0), !flux_l by lia; fold b; simpl;
      ring.
    - intros; apply Rmult_eq_0_compat_l, sum_zero; intros; unfold w;
      rewrite times_less_line, zero, line by auto; ring. }
  assert (no_flux : times n (flux op n one) w (n - 1)%nat = 0).
  { generalize (by_parts one);
    rewrite <- times_transpose, sum_zero, (times_one op n _ (width op n)), R_r; [simpl; lra|auto|].
    intros; apply Rmult_eq_0_compat_l, (proj2 (of_transpose one)); [now exists 1|auto]. }
  destruct (proj1 (of_M w)) as [a same].
  - intros i ?; rewrite <- (sum_delta n _ i),
    (sum_ext n _ (fun j => delta i j * times n (M op n one) w j)) by (auto; intros; ring).
    rewrite by_parts, no_flux; ring.
  - exists a, b; intros i inside; rewrite <- (same i inside); unfold w; ring.
Qed.
