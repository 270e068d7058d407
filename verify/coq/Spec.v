(** The specification: with an operator's tables, all that a reader of the theorems must trust.

    The notation is that of Worku and Zingg (2022), at unit spacing. Indices start at 0.
    To read Coq: [f x y] is f(x, y), [fun i => e] maps i to e, [P -> P'] says that P implies P',
    [/\] is "and", [a # b] is the fraction a/b, and [nth i l d] is item i of the list l, or d past
    its end. [Q] and [R] are the rationals and the reals; [Q2R] and [INR] turn a rational and a
    natural number into a real. [<?] and [=?] compare natural numbers. *)
From Coq Require Export Reals QArith List Bool.
Export ListNotations. Open Scope R_scope.

(** * An operator, as the sections of its file *)
Definition rows := list (list Q).
Definition entry (t : rows) i j : Q := nth j (nth i t []) 0%Q.
Record table := { closure : rows; stencil : list Q }.
Record blocks := { end_blocks : list rows; interior_block : rows }.
Inductive norm := Diagonal (weights : list Q) | Corner (block : rows).
Inductive first_derivative := D1_table (t : table) | Q_table (t : table)
  | D_pair (plus : table) (minus : rows) | Q_pair (plus : table) (minus : rows).
Inductive second_derivative := Wide | D2_table (t : table) | M_table (t : table)
  | D2_blocks (b : blocks) | M_blocks (b : blocks).
Record operator := {
  first_nodes : list Q; H_table : norm; R_row : list Q;
  H_inverse_table : norm; (* in no file: [is_norm] says that it is the inverse *)
  first : first_derivative; second : second_derivative; Db_rows : rows;
  A_table : table; D3_table : table; D4_table : table; Db2_row : list Q; Db3_row : list Q }.

(** * Vectors and matrices on n nodes *)
Definition vector := nat -> R.
Definition matrix := nat -> nat -> R.
Fixpoint sum n (f : nat -> R) := match n with O => 0 | S k => sum k f + f k end. (* of f i, i < n *)
Definition one : vector := fun _ => 1.
Definition times n (A : matrix) (u : vector) : vector := fun i => sum n (fun j => A i j * u j).
Definition form n (A : matrix) (u : vector) := sum n (fun i => u i * times n A u i). (* u' A u *)
Definition product n (A B : matrix) : matrix := fun i j => sum n (fun k => A i k * B k j).
Definition add (A B : matrix) : matrix := fun i j => A i j + B i j.
Definition scale (s : Q) (A : matrix) : matrix := fun i j => Q2R s * A i j.
Definition subtract A B := add A (scale (-1) B).
Definition transpose (A : matrix) : matrix := fun i j => A j i.
Definition diagonal (d : vector) : matrix := fun i j => if i =? j then d i else 0.

(** The top rows; the bottom rows, turned about the centre and times a sign; a centred stencil. *)
Definition band_entry (sign : Q) (top bottom : rows) (middle : list Q) n i j : Q :=
  let radius := (length middle / 2)%nat in
  if i <? length top then entry top i j
  else if n - 1 - i <? length bottom then (sign * entry bottom (n - 1 - i) (n - 1 - j))%Q
  else if j + radius <? i then 0%Q else nth (j + radius - i) middle 0%Q.
Definition band sign top bottom middle n : matrix :=
  fun i j => Q2R (band_entry sign top bottom middle n i j).

(** The block that lambda at node k multiplies, and the sum of those products. *)
Definition block_entry (b : blocks) n k i j : Q :=
  let count := length (end_blocks b) in
  let radius := (length (interior_block b) / 2)%nat in
  if k <? count then entry (nth k (end_blocks b) []) i j
  else if n - 1 - k <? count then entry (nth (n - 1 - k) (end_blocks b) []) (n - 1 - i) (n - 1 - j)
  else if (i + radius <? k) || (j + radius <? k) then 0%Q
  else entry (interior_block b) (i + radius - k) (j + radius - k).
Definition assemble b n (lambda : vector) : matrix :=
  fun i j => sum n (fun k => lambda k * Q2R (block_entry b n k i j)).

Fixpoint diagonal_rows (weights : list Q) : rows :=
  match weights with [] => [] | w :: later => [w] :: map (cons 0%Q) (diagonal_rows later) end.
Definition norm_rows h := match h with Diagonal w => diagonal_rows w | Corner block => block end.

Section OnNodes.
  Variables (op : operator) (n : nat).
  Local Infix "**" := (product n) (at level 40, left associativity). (* the matrix product *)

  (** * The operator's nodes and matrices. The interval is [0, width]. *)
  Let given := length (first_nodes op).
  Definition from_end i := if i <? given then Q2R (nth i (first_nodes op) 0%Q)
    else Q2R (last (first_nodes op) 0%Q) + INR i + 1 - INR given.
  Definition width := 2 * Q2R (last (first_nodes op) 0%Q) + INR n + 1 - 2 * INR given.
  Definition x i := if i + given <? n then from_end i else width - from_end (n - 1 - i).

  Definition mirrored sign t := band sign (closure t) (closure t) (stencil t) n.
  Definition identity := band 1 [] [] [1%Q] n.
  Definition H := let top := norm_rows (H_table op) in band 1 top top [1%Q] n.
  Definition H_inverse := let top := norm_rows (H_inverse_table op) in band 1 top top [1%Q] n.

  (** A pair of end rows is the first and the last row of a matrix that is otherwise zero.
      [jump a b] is a_r' b_r - a_l' b_l. *)
  Definition end_rows sign row := band sign [row] [row] [] n.
  Definition jump a b := transpose a ** (end_rows (-1) [(-1)%Q] ** b).
  Definition R_ends := end_rows 1 (R_row op).
  Definition E := jump R_ends R_ends.

  (** Without an upwind pair, D+ and D- are D1. *)
  Definition plus_of t minus := band (-1) (closure t) minus (stencil t) n.
  Definition minus_of t minus := band (-1) minus (closure t) (rev (map Qopp (stencil t))) n.
  Definition member_of_pair which := match first op with
    | D1_table t => mirrored (-1) t | Q_table t => H_inverse ** mirrored (-1) t
    | D_pair t minus => which t minus | Q_pair t minus => H_inverse ** which t minus end.
  Definition D_plus := member_of_pair plus_of.
  Definition D_minus := member_of_pair minus_of.
  Definition D1 := match first op with
    | D1_table _ | Q_table _ => D_plus | _ => scale (1 # 2) (add D_plus D_minus) end.

  (** A D2 that is neither wide nor given by blocks has a meaning only for lambda = [one]. *)
  Definition Db := match second op with Wide => D1 | _ => band (-1) (Db_rows op) (Db_rows op) [1%Q] n end.
  Definition flux lambda := R_ends ** (diagonal lambda ** Db).
  Definition D2 lambda := match second op with
    | Wide => D1 ** (diagonal lambda ** D1)
    | D2_table t => mirrored 1 t
    | D2_blocks b => assemble b n lambda
    | M_table t => H_inverse ** subtract (jump R_ends (flux lambda)) (mirrored 1 t)
    | M_blocks b => H_inverse ** subtract (jump R_ends (flux lambda)) (assemble b n lambda) end.
  Definition M lambda := subtract (jump R_ends (flux lambda)) (H ** D2 lambda).

  (** The other kinds. S3 and N4 are H D3 and H D4 without their boundary terms. *)
  Definition upwind_dissipation := H ** subtract D_minus D_plus. (* Q- - Q+ *)
  Definition A := mirrored 1 (A_table op).
  Definition A_dissipation := scale (-1) (H ** A).
  Definition Db1 := R_ends ** Db.
  Definition Db2 := end_rows 1 (Db2_row op).
  Definition Db3 := end_rows (-1) (Db3_row op).
  Definition D3 := mirrored (-1) (D3_table op).
  Definition D4 := mirrored 1 (D4_table op).
  Definition S3 := subtract (H ** D3) (subtract (jump R_ends Db2) (scale (1 # 2) (jump Db1 Db1))).
  Definition N4 := subtract (H ** D4) (subtract (jump R_ends Db3) (jump Db1 Db2)).

  (** * Identities and signs *)
  Definition equal (X Y : matrix) := forall i j, (i < n)%nat -> (j < n)%nat -> X i j = Y i j.
  Definition symmetric X := equal X (transpose X).
  Definition skew X := equal X (scale (-1) (transpose X)).
  Definition is_zero (u : vector) := forall i, (i < n)%nat -> u i = 0.
  Definition positive_lambda (lambda : vector) := forall i, (i < n)%nat -> 0 < lambda i.
  Definition semidefinite X := forall u, 0 <= form n X u.
  Definition definite X := forall u, ~ is_zero u -> 0 < form n X u.
  Definition is_norm := symmetric H /\ definite H /\ equal (H ** H_inverse) identity.
  Definition sums_by_parts := equal (add (H ** D_plus) (transpose (H ** D_minus))) E.
  Definition conservative X := is_zero (times n (transpose X) one).
  (** u' X u >= left (d_l u)^2 + right (d_r u)^2, for the end rows d. *)
  Definition borrows X d (left right : Q) := forall u,
    Q2R left * times n d u 0%nat ^ 2 + Q2R right * times n d u (n - 1)%nat ^ 2 <= form n X u.
  Definition constants (u : vector) := exists a, forall i, (i < n)%nat -> u i = a.
  Definition lines (u : vector) := exists a b, forall i, (i < n)%nat -> u i = a + b * x i.
  Definition has_nullspace X (space : vector -> Prop) := forall u, is_zero (times n X u) <-> space u.

  (** * Accuracy. A row is tried on the powers of x - point, where the point is the row's own node
      or end. They span the same polynomials as the powers of x. *)
  Definition power point k : vector := fun j => (x j - point) ^ k.
  Definition derivative d k := if k =? d then fact d else O. (* the d-th of power k, at its point *)
  Definition at_nodes (P : nat -> R -> Prop) := forall i, (i < n)%nat -> P i (x i).
  Definition at_ends (P : nat -> R -> Prop) := P O 0 /\ P (n - 1)%nat width.
  Definition gives_derivative d degree X i point :=
    forall k, (k <= degree)%nat -> times n X (power point k) i = INR (derivative d k).
  Definition annihilates degree X i point :=
    forall k, (k <= degree)%nat -> times n X (power point k) i = 0.
  (** For lambda = power a and u = power b: the flux is lambda u', and D2 u is (lambda u')'. *)
  Definition gives (value : nat -> nat -> nat) degree (X : vector -> matrix) i point :=
    forall a b, (a + b <= degree)%nat -> times n (X (power point a)) (power point b) i = INR (value a b).
  Definition gives_flux := gives (fun a b => derivative 0 a * derivative 1 b)%nat.
  Definition gives_diffusion :=
    gives (fun a b => derivative 1 a * derivative 1 b + derivative 0 a * derivative 2 b)%nat.
  Definition integrates degree := forall k, (k <= degree)%nat ->
    sum n (fun i => times n H one i * x i ^ k) = width ^ S k / INR (S k).
End OnNodes.

(** * The SBP-SAT scheme for u_t = (lambda u_x)_x, with T4 = 0 and homogeneous boundary data *)
Record element := { nodes : nat; spacing : R; diffusivity : R }.
Record interface := { T1 : R; T2k : R; T2v : R; T3k : R; T3v : R }. (* k is left of v *)
Inductive boundary := Dirichlet (TD : R) | Neumann.
(** Elements 0 to [last_element], where face k lies between the elements k and k + 1. *)
Record scheme := { last_element : nat; elements : nat -> element; faces : nat -> interface;
  left_end : boundary; right_end : boundary }.

Section Scheme.
  Variables (op : operator) (s : scheme) (u : nat -> vector). (* u k is the solution on element k *)
  Let n k := nodes (elements s k).
  Definition stiffness k := diffusivity (elements s k) / spacing (elements s k).

  (** The rows R and D, the outward flux, at the ends of element k; and their values on u. *)
  Definition R_left k : vector := R_ends op (n k) O.
  Definition R_right k : vector := R_ends op (n k) (n k - 1)%nat.
  Definition D_left k : vector := fun j => - stiffness k * flux op (n k) one O j.
  Definition D_right k : vector := fun j => stiffness k * flux op (n k) one (n k - 1)%nat j.
  Definition on (row : nat -> vector) k := sum (n k) (fun j => row k j * u k j).

  (** The SATs on element k, at its end with the rows R and D. Element v meets it with R' and D'. *)
  Definition boundary_sat b R D k i := match b with
    | Dirichlet TD => (TD * R k i - D k i) * on R k | Neumann => R k i * on D k end.
  Definition interface_sat T1 T2 T3 R D k R' D' v (i : nat) :=
    R k i * (T1 * (on R k - on R' v) + T3 * (on D k + on D' v)) + D k i * T2 * (on R k - on R' v).
  Definition left_sat k := match k with
    | O => boundary_sat (left_end s) R_left D_left k
    | S v => let f := faces s v in interface_sat (T1 f) (T2v f) (T3v f) R_left D_left k R_right D_right v end.
  Definition right_sat k := if k =? last_element s then boundary_sat (right_end s) R_right D_right k
    else let f := faces s k in interface_sat (T1 f) (T2k f) (T3k f) R_right D_right k R_left D_left (S k).

  (** The scheme: spacing * H du/dt at node i of element k. So [energy_rate] is half of d/dt of the
      energy, which is the sum of spacing * u' H u over the elements. *)
  Definition rate k i := stiffness k * times (n k) (H op (n k)) (times (n k) (D2 op (n k) one) (u k)) i
    - left_sat k i - right_sat k i.
  Definition energy_rate := sum (S (last_element s)) (fun k => sum (n k) (fun i => u k i * rate k i)).
End Scheme.

Definition at_least (bound : R) b := match b with Dirichlet TD => bound <= TD | Neumann => True end.
(** The energy never grows on any mesh whose elements have sizes among [sizes], if each face is
    [allowed] between its two stiffnesses, and each Dirichlet penalty is large enough. *)
Definition stable op (sizes : nat -> Prop) (allowed : interface -> R -> R -> Prop) (TD_left TD_right : Q) :=
  forall s, (forall k, (k <= last_element s)%nat -> let e := elements s k in
               sizes (nodes e) /\ 0 < spacing e /\ 0 < diffusivity e) ->
  (forall k, (k < last_element s)%nat -> allowed (faces s k) (stiffness s k) (stiffness s (S k))) ->
  at_least (Q2R TD_left * stiffness s 0) (left_end s) ->
  at_least (Q2R TD_right * stiffness s (last_element s)) (right_end s) ->
  forall u, energy_rate op s u <= 0.

(** The paper's condition on a face, where the ends of an element give up q_left and q_right. *)
Definition admissible (q_left q_right : Q) f stiffness_k stiffness_v := T3k f + T3v f = 1 /\
  (T2k f + T3k f - 1) ^ 2 * Q2R q_right * stiffness_k + (T2v f + T3v f - 1) ^ 2 * Q2R q_left * stiffness_v
  <= 4 * T1 f.

(** One SAT, by its printed coefficients. T1 is scaled by the stiffer side, and may be larger. *)
Definition printed (t1 t2k t2v t3k t3v : Q) f stiffness_k stiffness_v :=
  T2k f = Q2R t2k /\ T2v f = Q2R t2v /\ T3k f = Q2R t3k /\ T3v f = Q2R t3v /\
  Q2R t1 * Rmax stiffness_k stiffness_v <= T1 f.
