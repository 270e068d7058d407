(** The specification's matrices as expressions, whose shape and entries can be computed. *)
From SBP Require Export Shape Fractions.

Inductive expression :=
  | Band (sign : Q) (top bottom : rows) (middle : list Q)
  | Lambda
  | Blocks (b : blocks)
  | Scale (s : Q) (e : expression)
  | Transpose (e : expression)
  | Sum (e f : expression)
  | Product (e f : expression).
Definition Subtract e f := Sum e (Scale (-1) f).
Definition Identity := Band 1 [] [] [1%Q].

Fixpoint meaning e n lambda : matrix := match e with
  | Band sign top bottom middle => band sign top bottom middle n
  | Lambda => diagonal lambda
  | Blocks b => assemble b n lambda
  | Scale s e => scale s (meaning e n lambda)
  | Transpose e => transpose (meaning e n lambda)
  | Sum e f => add (meaning e n lambda) (meaning f n lambda)
  | Product e f => product n (meaning e n lambda) (meaning f n lambda) end.

(** * Shape *)

Fixpoint radius e := match e with
  | Band _ _ _ middle => length middle / 2
  | Lambda => 0
  | Blocks b => Nat.max (extent (interior_block b) - 1) (2 * (length (interior_block b) / 2))
  | Scale _ e | Transpose e => radius e
  | Sum e f => Nat.max (radius e) (radius f)
  | Product e f => radius e + radius f end%nat.

Fixpoint corner uneven e := match e with
  | Band _ top bottom _ =>
      Nat.max (Nat.max (extent top) (extent bottom))
        (Nat.max (length top) (length bottom) + radius e)
  | Lambda => uneven
  | Blocks b => Nat.max (blocks_extent b) (Nat.max (length (end_blocks b)) uneven + radius e)
  | Scale _ e | Transpose e => corner uneven e
  | Sum e f => Nat.max (corner uneven e) (corner uneven f)
  | Product e f => Nat.max (corner uneven e + radius f) (corner uneven f + radius e) end%nat.

Lemma meaning_shaped uneven e : shaped uneven (corner uneven e) (radius e) (meaning e).
Proof.
  induction e as [| | |s e IH|e IH|e IHe f IHf|e IHe f IHf].
  - apply shaped_band; cbn [corner radius]; lia.
  - apply shaped_diagonal.
  - apply shaped_blocks; cbn [corner radius]; lia.
  - apply (shaped_scale _ _ _ _ _ IH).
  - apply (shaped_transpose _ _ _ _ IH).
  - generalize (radius_in_corner IHe), (radius_in_corner IHf); intros.
    apply (shaped_add _ _ _ (meaning e) (meaning f));
      (eapply shaped_wider; [eassumption|cbn [corner radius]; lia]).
  - apply (shaped_product _ _ _ _ _ _ _ _ IHe IHf); cbn [corner]; lia.
Qed.

(** The rows further than this from both ends are alike, and touch no uneven node. *)
Definition depth uneven e := Nat.max (corner uneven e) (radius e + uneven).

Lemma meaning_stays uneven e n lambda' lambda u' u i :
  (2 * depth uneven e <= n /\ i + depth uneven e < n)%nat ->
  same_from_left uneven n lambda' lambda -> same_from_left uneven n u' u ->
  times (S n) (meaning e (S n) lambda') u' i = times n (meaning e n lambda) u i.
Proof.
  intro; apply (row_stays uneven (depth uneven e) (radius e));
    [eapply shaped_wider; [apply meaning_shaped|]|];
    unfold depth in *; lia.
Qed.

Lemma meaning_moves uneven e n lambda' lambda u' u i :
  (2 * depth uneven e <= n /\ depth uneven e <= i < n)%nat ->
  same_from_right uneven n lambda' lambda -> same_from_right uneven n u' u ->
  times (S n) (meaning e (S n) lambda') u' (S i) = times n (meaning e n lambda) u i.
Proof.
  intro; apply (row_moves uneven (depth uneven e) (radius e));
    [eapply shaped_wider; [apply meaning_shaped|]|];
    unfold depth in *; lia.
Qed.

(** * Dependence on lambda *)

Fixpoint is_constant e := match e with
  | Band _ _ _ _ => true
  | Lambda | Blocks _ => false
  | Scale _ e | Transpose e => is_constant e
  | Sum e f | Product e f => is_constant e && is_constant f end.

Fixpoint is_linear e := match e with
  | Band _ _ _ _ => false
  | Lambda | Blocks _ => true
  | Scale _ e | Transpose e => is_linear e
  | Sum e f => is_linear e && is_linear f
  | Product e f => is_constant e && is_linear f || is_linear e && is_constant f end.

Lemma constant_ok e n lambda lambda' :
  is_constant e = true -> meaning e n lambda = meaning e n lambda'.
Proof. induction e; cbn [is_constant meaning]; intro; passed; try discriminate; f_equal; auto. Qed.

Lemma linear_ok e n lambda : is_linear e = true ->
  equal n (meaning e n lambda) (fun i j => sum n (fun k => lambda k * meaning e n (delta k) i j)).
Proof.
  induction e as [| | |s e IH|e IH|e IHe f IHf|e IHe f IHf]; cbn [is_linear meaning];
    intros linear i j ? ?.
  - discriminate.
  - unfold diagonal; rewrite (sum_single n _ i); auto; intros; unfold delta; cases; ring.
  - apply sum_ext; intros k ?; unfold assemble; rewrite (sum_single n _ k); auto; intros;
    unfold delta; cases; ring.
  - unfold scale; rewrite IH, <- sum_scale by auto; apply sum_ext; intros; ring.
  - now apply IH.
  - passed; unfold add; rewrite IHe, IHf, <- sum_add by auto; apply sum_ext; intros; ring.
  - unfold product; symmetry; erewrite sum_ext by (intros; symmetry; apply sum_scale).
    rewrite sum_swap; apply sum_ext; intros m ?; apply orb_prop in linear as [|]; passed.
    + rewrite IHf, <- sum_scale by auto; apply sum_ext; intros k _.
      rewrite (constant_ok e n (delta k) lambda) by auto; ring.
    + rewrite IHe, Rmult_comm, <- sum_scale by auto; apply sum_ext; intros k _.
      rewrite (constant_ok f n (delta k) lambda) by auto; ring.
Qed.

(** * Entries *)

Definition represents n (X : list row) (Y : matrix) :=
  forall i u, (i < n)%nat -> dot (nth i X []) u = times n Y u i.

Lemma represents_entry n X Y i j :
  represents n X Y -> (i < n)%nat -> (j < n)%nat -> entries (nth i X []) j = Y i j.
Proof. intros same ? ?; rewrite <- dot_delta, same by auto; now apply sum_delta. Qed.

Definition rows_of n (f : nat -> nat -> fraction) := tabulate n (fun i => tabulate n (f i)).
Lemma rows_of_ok n f Y : equal n (fun i j => value (f i j)) Y -> represents n (rows_of n f) Y.
Proof.
  intros same i u ?; unfold rows_of; rewrite nth_tabulate, dot_tabulate by auto.
  apply sum_ext; intros; now rewrite same.
Qed.

Fixpoint assembled_entry b n (lambda : row) k i j := match lambda with
  | [] => Zero
  | Zero :: later => assembled_entry b n later (S k) i j
  | weight :: later =>
    plus (mul weight (of_Q (block_entry b n k i j))) (assembled_entry b n later (S k) i j) end.
Lemma assembled_entry_ok b n i j lambda : forall k,
  value (assembled_entry b n lambda k i j)
    = dot lambda (fun m => Q2R (block_entry b n (k + m) i j)).
Proof.
  induction lambda as [|weight later IH]; intro k; [apply value_Zero|cbn [dot]].
  rewrite Nat.add_0_r, (dot_ext later _ (fun m => Q2R (block_entry b n (S k + m) i j))), <- IH
    by (intros; unfold shift; now rewrite Nat.add_succ_r).
  destruct weight; cbn [assembled_entry]; values; ring.
Qed.

(** The result is a function of lambda, so that what does not depend on it is computed once. *)
Definition once (constant : bool) (f : (nat -> fraction) -> list row) :=
  if constant then let X := f (fun _ => plus_one) in fun _ => X else f.

Fixpoint compute e n : (nat -> fraction) -> list row := once (is_constant e) match e with
  | Band sign top bottom middle => fun _ =>
    rows_of n (fun i j => of_Q (band_entry sign top bottom middle n i j))
  | Lambda => fun lambda => tabulate n (fun i => axpy (lambda i) (unit_row i) [])
  | Blocks b => fun lambda => rows_of n (assembled_entry b n (tabulate n lambda) 0)
  | Scale s e => let X := compute e n in let s := of_Q s in
      fun lambda => let X := X lambda in tabulate n (fun i => axpy s (nth i X []) [])
  | Transpose e => let X := compute e n in
      fun lambda => let X := X lambda in rows_of n (fun i j => nth i (nth j X []) Zero)
  | Sum e f => let X := compute e n in let Y := compute f n in
      fun lambda => let X := X lambda in let Y := Y lambda in
                    tabulate n (fun i => axpy plus_one (nth i X []) (nth i Y []))
  | Product e f => let X := compute e n in let Y := compute f n in
      fun lambda => let X := X lambda in let Y := Y lambda in
                    tabulate n (fun i => tidy (combine_rows (nth i X []) Y)) end.

Definition computes e n f := forall weights lambda,
  (forall k, value (weights k) = lambda k) -> represents n (f weights) (meaning e n lambda).

Lemma once_ok e n f : computes e n f -> computes e n (once (is_constant e) f).
Proof.
  unfold once; destruct (is_constant e) eqn:constant; auto; intros right weights lambda _.
  rewrite (constant_ok e n lambda one constant); apply right; intro; apply value_plus_one.
Qed.

Theorem compute_ok e n : computes e n (compute e n).
Proof.
  induction e as [| | |s e IH|e IH|e IHe f IHf|e IHe f IHf]; cbn [compute]; apply once_ok;
    intros weights lambda same; cbn [meaning];
    first [apply rows_of_ok; intros i j ? ?|intros i u ?; rewrite nth_tabulate by auto].
  - apply value_of_Q.
  - unfold times, diagonal; rewrite dot_axpy, dot_unit_row, same, (sum_single n _ i); auto; intros;
    cases; simpl; ring.
  - rewrite assembled_entry_ok, dot_tabulate; apply sum_ext; intros; now rewrite same.
  - rewrite dot_axpy, (IH _ _ same), times_scale by auto; values; simpl; ring.
  - now apply (represents_entry _ _ _ _ _ (IH _ _ same)).
  - rewrite dot_axpy, (IHe _ _ same), (IHf _ _ same), times_add by auto; values; ring.
  - rewrite dot_tidy, dot_combine_rows, (IHe _ _ same), times_product by auto.
    apply times_ext; intros; now apply IHf.
Qed.

(** The matrix for lambda = 1; and that for the lambda which is 1 at node k and 0 elsewhere. *)
Definition at_one e n := compute e n (fun _ => plus_one).
Lemma at_one_ok e n : represents n (at_one e n) (meaning e n one).
Proof. apply compute_ok; intro; apply value_plus_one. Qed.

Definition by_node e n :=
  let X := compute e n in tabulate n (fun k => X (fun j => if j =? k then plus_one else Zero)).
Lemma by_node_ok e n lambda u i : is_linear e = true -> (i < n)%nat ->
  times n (meaning e n lambda) u i
    = sum n (fun k => lambda k * dot (nth i (nth k (by_node e n) []) []) u).
Proof.
  intros linear ?; unfold times at 1.
  rewrite (sum_ext _ _ (fun j => sum n (fun k => u j * (lambda k * meaning e n (delta k) i j))))
    by (intros; rewrite sum_scale, (linear_ok e n lambda) by auto; ring).
  rewrite sum_swap; apply sum_ext; intros k ?; unfold by_node.
  rewrite nth_tabulate, (compute_ok e n _ (delta k))
    by (auto; intro; unfold delta; cases; now values).
  unfold times; rewrite <- sum_scale; apply sum_ext; intros; ring.
Qed.

(** Whether a claim is about lambda = 1 or about every lambda. *)
Inductive lambdas := Unit | Every.
Definition allows which (lambda : vector) :=
  match which with Unit => lambda = one | Every => True end.
Lemma allows_shift which lambda : allows which lambda -> allows which (shift lambda).
Proof. destruct which; simpl; auto; now intros ->. Qed.

(** * The specification, line by line. The meaning of each is that of its namesake, by unfolding. *)

Module Of.
Section Operator.
  Variable op : operator.
  Local Infix "**" := Product (at level 40, left associativity).

  Definition mirrored sign t := Band sign (closure t) (closure t) (stencil t).
  Definition H := Band 1 (norm_rows (H_table op)) (norm_rows (H_table op)) [1%Q].
  Definition H_inverse :=
    Band 1 (norm_rows (H_inverse_table op)) (norm_rows (H_inverse_table op)) [1%Q].
  Definition end_rows sign row := Band sign [row] [row] [].
  Definition jump a b := Transpose a ** (end_rows (-1) [(-1)%Q] ** b).
  Definition R_ends := end_rows 1 (R_row op).
  Definition E := jump R_ends R_ends.
  Definition member_of_pair which := match first op with
    | D1_table t => mirrored (-1) t | Q_table t => H_inverse ** mirrored (-1) t
    | D_pair t minus => which t minus | Q_pair t minus => H_inverse ** which t minus end.
  Definition D_plus := member_of_pair (fun t minus => Band (-1) (closure t) minus (stencil t)).
  Definition D_minus :=
    member_of_pair (fun t minus => Band (-1) minus (closure t) (rev (map Qopp (stencil t)))).
  Definition D1 := match first op with
    | D1_table _ | Q_table _ => D_plus | _ => Scale (1 # 2) (Sum D_plus D_minus) end.
  Definition Db :=
    match second op with Wide => D1 | _ => Band (-1) (Db_rows op) (Db_rows op) [1%Q] end.
  Definition flux := R_ends ** (Lambda ** Db).
  Definition D2 := match second op with
    | Wide => D1 ** (Lambda ** D1)
    | D2_table t => mirrored 1 t
    | D2_blocks b => Blocks b
    | M_table t => H_inverse ** Subtract (jump R_ends flux) (mirrored 1 t)
    | M_blocks b => H_inverse ** Subtract (jump R_ends flux) (Blocks b) end.
  Definition M := Subtract (jump R_ends flux) (H ** D2).
  Definition upwind_dissipation := H ** Subtract D_minus D_plus.
  Definition A := mirrored 1 (A_table op).
  Definition A_dissipation := Scale (-1) (H ** A).
  Definition Db1 := R_ends ** Db.
  Definition Db2 := end_rows 1 (Db2_row op).
  Definition Db3 := end_rows (-1) (Db3_row op).
  Definition D3 := mirrored (-1) (D3_table op).
  Definition D4 := mirrored 1 (D4_table op).
  Definition S3 := Subtract (H ** D3) (Subtract (jump R_ends Db2) (Scale (1 # 2) (jump Db1 Db1))).
  Definition N4 := Subtract (H ** D4) (Subtract (jump R_ends Db3) (jump Db1 Db2)).
End Operator.
End Of.
