/* Certifies an operator for every grid size, and prints its q.
 *   cc example.c $(pkg-config --cflags --libs sbpcert) && ./a.out mn2004-4 */
#include <sbpcert/sbpcert.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    sbp_error *error = NULL;
    sbp_operator *op = sbp_operator_load(argc > 1 ? argv[1] : "mn2004-4", &error);
    if (op == NULL) {
        fprintf(stderr, "%s\n", sbp_error_message(error));
        sbp_error_free(error);
        return 2;
    }
    /* With the default setup, neither call can fail. */
    sbp_report *report = sbp_check(op, NULL, NULL);
    sbp_penalties *penalties = sbp_penalties_compute(op, NULL, NULL, NULL);
    const sbp_verdict verdict = sbp_report_verdict(report);
    const sbp_real *q = sbp_penalties_constant(penalties, SBP_CONSTANT_Q);
    printf("%s is %s\n", sbp_operator_name(op), sbp_verdict_name(verdict));
    if (q != NULL) {
        char *text = sbp_real_get_text(q, SBP_ROUND_UP);
        printf("q = %s, or %.17g as a safe double\n", text, sbp_real_get_double(q, SBP_ROUND_UP));
        sbp_string_free(text);
    }
    sbp_penalties_free(penalties);
    sbp_report_free(report);
    sbp_operator_free(op);
    return verdict == SBP_VERDICT_CERTIFIED ? 0 : 1;
}
