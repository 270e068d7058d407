(** The sign of one quadratic form.

    Exact elimination makes long numbers. So the form's null vectors come as evidence, and are
    checked exactly. What is left is definite, which a Cholesky factor in fixed point shows. *)
From SBP Require Export Fractions.

(** A sum of products (a u)(b u). *)
Definition quadratic := list (row * row).
Fixpoint eval (F : quadratic) u :=
  match F with [] => 0 | (a, b) :: F => dot a u * dot b u + eval F u end.

Lemma eval_app F G u : eval (F ++ G) u = eval F u + eval G u.
Proof. induction F as [|[]]; simpl; lra. Qed.

Definition negate (F : quadratic) := map (fun '(a, b) => (axpy minus_one a [], b)) F.
Lemma eval_negate F u : eval (negate F) u = - eval F u.
Proof.
  unfold negate; induction F as [|[]]; cbn [map eval]; rewrite ?IHF, ?dot_axpy; values; simpl; ring.
Qed.

Definition delay (F : quadratic) := map (fun '(a, b) => (Zero :: a, Zero :: b)) F.
Lemma eval_delay F u : eval (delay F) u = eval F (shift u).
Proof. unfold delay; induction F as [|[]]; cbn [map eval dot]; rewrite ?IHF; values; ring. Qed.

Definition squares (indices : list nat) : quadratic :=
  map (fun j => (unit_row j, unit_row j)) indices.
Lemma eval_squares indices u : (forall j, In j indices -> u j = 0) -> eval (squares indices) u = 0.
Proof.
  unfold squares; induction indices; intro zero; cbn [map eval]; auto.
  rewrite dot_unit_row, zero, IHindices; simpl in *; auto; ring.
Qed.

(** * Matrices, as the bilinear form v' X u *)

Fixpoint bilinear (X : list row) (v u : vector) :=
  match X with [] => 0 | l :: X => v O * dot l u + bilinear X (shift v) u end.

Fixpoint add_outer (a b : row) X := match a with
  | [] => X | s :: a => axpy s b (hd [] X) :: add_outer a b (tl X) end.
Lemma bilinear_add_outer a b u :
  forall X v, bilinear (add_outer a b X) v u = dot a v * dot b u + bilinear X v u.
Proof.
  induction a; intros; cbn [add_outer bilinear dot]; [ring|].
  rewrite IHa, dot_axpy; destruct X; simpl; ring.
Qed.

(** * Bounds, for a vector whose entries are at most B in size *)

Definition bounded B (u : vector) := forall j, Rabs (u j) <= B.
Lemma bounded_shift B u : bounded B u -> bounded B (shift u).
Proof. intros bound j; apply bound. Qed.
Lemma Rabs_product a b p q : Rabs a <= p -> Rabs b <= q -> Rabs (a * b) <= p * q.
Proof. intros; rewrite Rabs_mult; apply Rmult_le_compat; auto using Rabs_pos. Qed.
Ltac absolute := unfold Rabs in *; repeat destruct Rcase_abs; lra.

Definition absolute f := match sign f with Lt => mul minus_one f | _ => f end.
Lemma value_absolute f : value (absolute f) = Rabs (value f).
Proof. unfold absolute; destruct (sign_ok f); values; absolute. Qed.

Fixpoint magnitude (l : row) :=
  match l with [] => Zero | a :: l => plus (absolute a) (magnitude l) end.
Lemma dot_bound B l : forall u, bounded B u -> Rabs (dot l u) <= value (magnitude l) * B.
Proof.
  induction l as [|a l IH]; intros u bound; cbn [dot magnitude]; values; [absolute|].
  generalize (IH _ (bounded_shift _ _ bound)),
    (Rabs_product _ _ _ _ (Rle_refl (Rabs (value a))) (bound O)).
  rewrite value_absolute; generalize (Rabs_triang (value a * u O) (dot l (shift u))); lra.
Qed.

Lemma bilinear_bound B u X : bounded B u -> forall v, bounded B v ->
  - (value (total (map magnitude X)) * B * B) <= bilinear X v u.
Proof.
  intro Bu; unfold total; induction X as [|l X IH]; intros v Bv; cbn [bilinear map fold_right];
    values; [lra|].
  generalize (IH _ (bounded_shift _ _ Bv)), (Rabs_product _ _ _ _ (Bv O) (dot_bound B l u Bu));
    absolute.
Qed.

(** * Fixed point: numbers times [unit], rounded to integers *)

Definition round unit f := match f with
  | Zero => Zero | _ => Whole (Int.div (Int.mul unit (numerator f)) (denominator f)) end.
Lemma round_error unit f : Rabs (real unit * value f - value (round unit f)) <= 1.
Proof.
  assert (general : Rabs
    (real unit * value f - real (Int.div (Int.mul unit (numerator f)) (denominator f))) <= 1).
  { unfold value, Rdiv; rewrite <- Rmult_assoc, <- real_mul.
    generalize (denominator_positive f); unfold real; rewrite Int.div_ok.
    generalize (Int.to_Z (Int.mul unit (numerator f))), (Int.to_Z (denominator f));
      intros a b positive.
    destruct (Z.mod_pos_bound a b (lt_IZR _ _ positive)) as [low%IZR_le high%IZR_lt].
    rewrite (Z.div_mod a b) at 1 by (apply lt_IZR in positive; lia); rewrite plus_IZR, mult_IZR.
    replace (_ - _) with (IZR (a mod b) * / IZR b) by (field; lra).
    assert (0 < / IZR b) by now apply Rinv_0_lt_compat.
    assert (IZR b * / IZR b = 1) by (field; lra). apply Rabs_le; nra. }
  destruct f; cbn [round]; rewrite ?value_Whole in *; auto; values; absolute.
Qed.

Lemma dot_round unit B l : forall u, bounded B u ->
  Rabs (real unit * dot l u - dot (map (round unit) l) u) <= INR (length l) * B.
Proof.
  induction l as [|a l IH]; intros u bound; cbn [map dot length]; [simpl; absolute|rewrite S_INR].
  generalize (IH _ (bounded_shift _ _ bound)),
    (Rabs_product _ _ _ _ (round_error unit a) (bound O)); absolute.
Qed.

(** The symmetric matrix of the rounded form, and a bound on what the rounding has changed. *)
Fixpoint round_form unit (F : quadratic) (start : list row) := match F with
  | [] => (start, Zero)
  | (a, b) :: F =>
      let (X, error) := round_form unit F start in
      let a' := map (round unit) a in let b' := map (round unit) b in
      let la := of_nat (length a) in let lb := of_nat (length b) in
      (add_outer a' b' (add_outer b' a' X),
       plus error (plus (mul la (plus lb (magnitude b'))) (mul (magnitude a') lb))) end.
Lemma round_form_ok unit start B u F : bounded B u ->
  let (X, error) := round_form unit F start in
  bilinear X u u <= 2 * (real unit ^ 2 * eval F u + value error * B * B) + bilinear start u u.
Proof.
  intro bound; induction F as [|[a b] F IH]; cbn [round_form eval]; [values; lra|].
  destruct (round_form unit F start) as [X error]; rewrite !bilinear_add_outer; values.
  assert (Ea := dot_round unit B a u bound); assert (Eb := dot_round unit B b u bound).
  generalize (Rabs_product _ _ _ _ Ea Eb),
    (Rabs_product _ _ _ _ Ea (dot_bound B (map (round unit) b) u bound)),
    (Rabs_product _ _ _ _ (dot_bound B (map (round unit) a) u bound) Eb).
  clear Ea Eb; absolute.
Qed.

(** A search, of which nothing is proved: row k of a Cholesky factor. *)
Definition guess_factor k (X : list row) : row :=
  let l := skipn k (nth k X []) in
  match sign (hd Zero l) with
  | Gt => let root := Int.sqrt (numerator (hd Zero l)) in
      let divide f := match f with Zero => Zero | _ => Whole (Int.div (numerator f) root) end in
      indent k (map divide l)
  | _ => [] end.
Definition subtract_square X k := let l := guess_factor k X in add_outer (axpy minus_one l []) l X.
Lemma subtract_squares_ok u steps :
  forall X, bilinear (fold_left subtract_square steps X) u u <= bilinear X u u.
Proof.
  induction steps as [|k steps IH]; intro X; cbn [fold_left]; [lra|].
  eapply Rle_trans; [apply IH|]; unfold subtract_square.
  rewrite bilinear_add_outer, dot_axpy; values; cbn [dot]; nra.
Qed.

Fixpoint scaled_identity s n : list row := match n with
  | O => []
  | S k => add_outer (axpy s (unit_row k) []) (unit_row k) (scaled_identity s k) end.
Lemma bilinear_scaled_identity s n u :
  bilinear (scaled_identity s n) u u = value s * sum n (fun j => u j * u j).
Proof.
  induction n; cbn [scaled_identity sum];
    rewrite ?bilinear_add_outer, ?dot_axpy, ?dot_unit_row, ?IHn; simpl; ring.
Qed.

(** The form less a margin is a sum of squares, up to a residual that the margin outweighs. *)
Definition definite_at n F (half_bits : Z) :=
  let root := Int.of_Z (2 ^ half_bits) in
  let unit := Int.mul root root in
  let margin := Whole (Int.mul unit root) in
  let (X, error) := round_form unit F (scaled_identity (mul minus_one margin) n) in
  let residual := total (map magnitude (fold_left subtract_square (seq 0 n) X)) in
  match sign (minus margin (plus residual (plus error error))) with Gt => true | _ => false end.

Definition fits n (F : quadratic) :=
  forallb (fun '(a, b) => (length a <=? n) && (length b <=? n)) F.
Lemma eval_ext n F u v :
  fits n F = true -> (forall j, (j < n)%nat -> u j = v j) -> eval F u = eval F v.
Proof.
  intros fit same; induction F as [|[a b] F IH]; cbn [fits forallb eval] in *; auto; passed.
  rewrite IH, (dot_ext a u v), (dot_ext b u v); auto; intros; apply same; lia.
Qed.

Lemma definite_at_ok n F half_bits u : fits n F = true -> definite_at n F half_bits = true ->
  exists gap weight, 0 < gap /\ 0 <= weight
    /\ gap * sum n (fun j => u j * u j) <= weight * eval F u.
Proof.
  intro fit; unfold definite_at.
  set (v := fun j => if j <? n then u j else 0); set (norm := sum n (fun j => u j * u j)).
  assert (same : forall j, (j < n)%nat -> u j = v j) by (intros; unfold v; now cases).
  assert (root : sqrt norm * sqrt norm = norm) by (apply sqrt_sqrt, sum_nonnegative; intros; nra).
  assert (bound : bounded (sqrt norm) v).
  { intro j; unfold v; cases; [|rewrite Rabs_R0; apply sqrt_pos].
    rewrite <- sqrt_Rsqr_abs; apply sqrt_le_1_alt, (term_le_sum n (fun j => u j * u j)); auto;
      intros; nra. }
  set (unit := Int.mul _ _); set (margin := Whole _); set (start := scaled_identity _ n).
  generalize (round_form_ok unit start _ v F bound);
    destruct (round_form unit F start) as [X error].
  generalize (subtract_squares_ok v (seq 0 n) X);
    generalize (fold_left subtract_square (seq 0 n) X).
  intros rest below rounded; assert (small := bilinear_bound _ v rest bound v bound).
  set (gap := minus _ _); destruct (sign_ok gap); try discriminate; intros _.
  exists (value gap), (2 * real unit ^ 2); repeat split; [auto|nra|].
  unfold start in rounded; rewrite bilinear_scaled_identity, value_mul, value_minus_one in rounded.
  rewrite <- (sum_ext n (fun j => u j * u j)), <- (eval_ext n F u v) in rounded
    by (auto; intros; now rewrite same).
  rewrite Rmult_assoc, root in rounded; rewrite Rmult_assoc, root in small; fold norm in rounded.
  unfold gap; rewrite value_minus, !value_plus; lra.
Qed.

(** A form that is nearly singular takes more bits. [if] stops at the first success. *)
Fixpoint definite_at_some n F precisions := match precisions with
  | [] => false | p :: higher =>
    if definite_at n F p then true else definite_at_some n F higher end.
Definition is_definite n F := fits n F && definite_at_some n F [28; 60; 124; 250; 1000]%Z.

Lemma is_definite_ok n F u : is_definite n F = true -> ~ is_zero n u -> 0 < eval F u.
Proof.
  intros [fit found]%andb_prop nonzero; revert found.
  induction [28; 60; 124; 250; 1000]%Z as [|p higher IH]; cbn [definite_at_some]; [discriminate|].
  destruct (definite_at n F p) eqn:test; auto; intros _.
  destruct (definite_at_ok n F p u fit test) as (gap & weight & ? & ? & below).
  apply Rnot_le_lt; intro; apply nonzero; intros j inside.
  assert (u j * u j <= sum n (fun j => u j * u j))
    by (apply (term_le_sum n (fun j => u j * u j)); auto; intros; nra).
  assert (sum n (fun j => u j * u j) <= 0) by nra. nra.
Qed.

Lemma definite_cases n F u :
  is_definite n F = true -> (is_zero n u /\ eval F u = 0) \/ 0 < eval F u.
Proof.
  intro test.
  assert (is_zero n u \/ ~ is_zero n u) as [zero|]; [|left|eauto using is_definite_ok].
  - clear; induction n as [|n [zero|nonzero]].
    + left; intros j ?; lia.
    + destruct (Req_dec (u n) 0); [left|right; auto].
      intros j ?; destruct (Nat.eq_dec j n); [now subst|apply zero; lia].
    + right; intro zero; apply nonzero; intros j ?; apply zero; lia.
  - apply andb_prop in test as [fit _]; split; auto; rewrite (eval_ext n F u (fun _ => 0) fit zero).
    clear; induction F as [|[a b] F IH]; cbn [eval]; auto.
    rewrite IH, (dot_sum a), sum_zero by (intros; ring); ring.
Qed.

(** * Null vectors *)

Fixpoint gradient (F : quadratic) (z : row) : row := match F with
  | [] => [] | (a, b) :: F =>
    axpy (mark_zero (inner a z)) b (axpy (mark_zero (inner b z)) a (gradient F z)) end.

Lemma null_vector_ok F z t u : forallb vanishes (gradient F z) = true ->
  eval F (fun j => u j + t * entries z j) = eval F u.
Proof.
  assert (expand : eval F (fun j => u j + t * entries z j)
      = eval F u + t * dot (gradient F z) u + t * t / 2 * dot (gradient F z) (entries z)).
  { induction F as [|[a b] F IH]; cbn [eval gradient]; [simpl; ring|].
    rewrite IH, !dot_linear, !dot_axpy, !value_mark_zero, !value_inner; field. }
  intro null; rewrite expand, !(dot_vanishes _ null); ring.
Qed.

(** A basis of the null vectors in echelon form: for each, the index and then the entries from its
    first that is not zero. *)
Inductive null_vector := Null (start : nat) (from_start : list Z).
Definition starts := map (fun '(Null start _) => start).

Fixpoint nonnegative_beyond n F (basis : list null_vector) (least : nat) (pinned : list nat) :=
  match basis with
  | [] => is_definite n (squares pinned ++ F)
  | Null start z :: basis =>
      let z := map whole z in
      (least <=? start) && negb (vanishes (nth 0 z Zero))
        && forallb vanishes (gradient F (indent start z))
      && nonnegative_beyond n F basis (S start) (start :: pinned) end.
Definition nonnegative n F basis := nonnegative_beyond n F basis 0 [].

(** The form is never negative; and where it is zero, u can first differ from zero only at one of
    the free indices. *)
Definition nonnegative_with n (f : vector -> R) (free : list nat) u :=
  0 <= f u /\ (f u <= 0 -> forall j, (j < n)%nat -> is_zero j u -> ~ In j free -> u j = 0).

Theorem nonnegative_ok n F basis u :
  nonnegative n F basis = true -> nonnegative_with n (eval F) (starts basis) u.
Proof.
  unfold nonnegative; assert (pins : forall j, In j [] -> (j < 0)%nat /\ u j = 0) by easy.
  revert u pins; generalize O, (@nil nat).
  induction basis as [|[start z] basis IH]; intros least pinned u pins test;
    cbn [nonnegative_beyond] in test.
  - generalize (definite_cases _ _ u test); rewrite eval_app, eval_squares by apply pins.
    intros [[zero ?]|?]; split; auto; lra.
  - passed; set (l := map whole z) in *.
    assert (lead : entries l O <> 0) by (intros zero%vanishes_ok; now rewrite zero in *).
    set (v := fun j => u j + - u start / entries l O * entries (indent start l) j).
    destruct (IH (S start) (start :: pinned) v) as [sign rigid]; auto.
    { intros j [<-|[]%pins]; (split; [lia|]); unfold v; rewrite entries_indent; cases; [|lra].
      rewrite Nat.sub_diag; now field. }
    assert (same : eval F v = eval F u) by now apply null_vector_ok.
    rewrite same in *; split; auto; intros null j inside before bound; cbn [starts map In] in bound.
    assert (agree : forall i, (i <= j)%nat -> v i = u i).
    { intros; unfold v; rewrite entries_indent; cases; [ring|].
      rewrite (before start) by (assert (start <> j) by tauto; lia); now field. }
    rewrite <- agree by lia; apply rigid; auto; intros i ?; rewrite agree by lia; auto.
Qed.
