(** The integers that the checkers compute with: machine words, from the Bignums library. *)
From Coq Require Import ZArith.
From Bignums Require Import BigZ.
Local Open Scope Z_scope.

Module Int.
  Definition t := BigZ.t.
  Definition to_Z : t -> Z := BigZ.to_Z.
  Definition of_Z : Z -> t := BigZ.of_Z.
  Definition add : t -> t -> t := BigZ.add.
  Definition mul : t -> t -> t := BigZ.mul.
  Definition div : t -> t -> t := BigZ.div.
  Definition gcd : t -> t -> t := BigZ.gcd.
  Definition sqrt : t -> t := BigZ.sqrt.
  Definition compare : t -> t -> comparison := BigZ.compare.

  Lemma of_Z_ok z : to_Z (of_Z z) = z. Proof. apply BigZ.spec_of_Z. Qed.
  Lemma add_ok a b : to_Z (add a b) = to_Z a + to_Z b. Proof. apply BigZ.spec_add. Qed.
  Lemma mul_ok a b : to_Z (mul a b) = to_Z a * to_Z b. Proof. apply BigZ.spec_mul. Qed.
  Lemma div_ok a b : to_Z (div a b) = to_Z a / to_Z b. Proof. apply BigZ.spec_div. Qed.
  Lemma gcd_ok a b : to_Z (gcd a b) = Z.gcd (to_Z a) (to_Z b). Proof. apply BigZ.spec_gcd. Qed.
  Lemma compare_ok a b : compare a b = (to_Z a ?= to_Z b). Proof. apply BigZ.spec_compare. Qed.
End Int.
Global Opaque Int.to_Z Int.of_Z Int.add Int.mul Int.div Int.gcd Int.sqrt Int.compare.
