(** For tests/coq/test_coq_spec.c: the specification's matrices against lists of their entries. *)
From SBP Require Import Stability.

Definition listed (t : rows) : matrix := fun i j => Q2R (entry t i j).
Definition nodal (lambda : list Q) : vector := fun k => Q2R (nth k lambda 0%Q).

Definition agrees f q := vanishes (minus f (of_Q q)).
Lemma agrees_ok f q : agrees f q = true -> value f = Q2R q.
Proof. intros same%vanishes_ok; revert same; values; lra. Qed.

Lemma entries_ok e n lambda t :
  (let X := compute e n (fun k => of_Q (nth k lambda 0%Q)) in
   forallb (fun i => forallb (fun j => agrees (nth j (nth i X []) Zero) (entry t i j)) (seq 0 n))
     (seq 0 n)) = true ->
  equal n (meaning e n (nodal lambda)) (listed t).
Proof.
  intros tests i j ? ?; unfold nodal.
  rewrite <- (represents_entry n _ _ i j
    (compute_ok e n _ _ (fun k => value_of_Q (nth k lambda 0%Q)))) by auto.
  apply agrees_ok, (forallb_seq _ _ _ j (forallb_seq _ _ _ i tests ltac:(lia))); lia.
Qed.

Lemma nodes_ok op n t : forallb (fun j => agrees (exact_x op n j) (entry t 0 j)) (seq 0 n) = true ->
  forall j, (j < n)%nat -> x op n j = listed t O j.
Proof.
  intros tests j ?; rewrite <- value_exact_x; apply agrees_ok, (forallb_seq _ _ _ j tests); lia.
Qed.

(** An equation between two linear expressions in u, from the definitions alone. *)
Ltac unfolded := cbv -[Rplus Rmult Rminus Ropp Rinv Rdiv IZR]; lra.
