(** The integers that the checkers compute with, where Bignums is missing: Coq's own, which are
    lists of bits. They are slow, and need no axiom. *)
From Coq Require Import ZArith.
Local Open Scope Z_scope.

Module Int.
  Definition t := Z.
  Definition to_Z (a : t) : Z := a.
  Definition of_Z (z : Z) : t := z.
  Definition add : t -> t -> t := Z.add.
  Definition mul : t -> t -> t := Z.mul.
  Definition div : t -> t -> t := Z.div.
  Definition gcd : t -> t -> t := Z.gcd.
  Definition sqrt : t -> t := Z.sqrt.
  Definition compare : t -> t -> comparison := Z.compare.

  Lemma of_Z_ok z : to_Z (of_Z z) = z. Proof. reflexivity. Qed.
  Lemma add_ok a b : to_Z (add a b) = to_Z a + to_Z b. Proof. reflexivity. Qed.
  Lemma mul_ok a b : to_Z (mul a b) = to_Z a * to_Z b. Proof. reflexivity. Qed.
  Lemma div_ok a b : to_Z (div a b) = to_Z a / to_Z b. Proof. reflexivity. Qed.
  Lemma gcd_ok a b : to_Z (gcd a b) = Z.gcd (to_Z a) (to_Z b). Proof. reflexivity. Qed.
  Lemma compare_ok a b : compare a b = (to_Z a ?= to_Z b). Proof. reflexivity. Qed.
End Int.
Global Opaque Int.to_Z Int.of_Z Int.add Int.mul Int.div Int.gcd Int.sqrt Int.compare.
