/* A setup is the typed request of each command, after what several of them share. sbp_setup_set
 * fills it from text by the table in option_table.c, and no other code knows an option by its name.
 *
 * To ask something else of the same input, copy the struct by assignment and change its fields.
 * Such a view borrows, and is not freed; sbp_setup_copy makes one that owns. */
#ifndef SBP_PROBLEM_REQUEST_H
#define SBP_PROBLEM_REQUEST_H

#include "problem/option_types.h"

#include <sbpcert/penalties.h>
#include <sbpcert/setup.h>

typedef enum {
    SBP_BOUNDARY_DD,
    SBP_BOUNDARY_DN,
    SBP_BOUNDARY_ND,
    SBP_BOUNDARY_NN,
    SBP_BOUNDARY_PERIODIC
} sbp_boundary;

struct sbp_setup {
    /* What is asked about an operator. */
    sbp_nodes nodes;
    sbp_lambda lambda;
    sbp_number tolerance;
    bool wide;
    sbp_list set; /* NAME=LOW:HIGH */

    /* A user's matrices: one for each part, and a file that has several. */
    sbp_input parts[SBP_PART_COUNT];
    sbp_count degrees[SBP_PART_COUNT];
    char *from;
    sbp_ends interval;

    sbp_count digits, order;
    char *name;
    bool colour;

    struct {
        sbp_list require; /* names */
    } check;
    struct {
        bool apply_suspects;
    } repair;
    /* What penalties, stability and converge share. */
    struct {
        char *mesh;
        sbp_list sats;      /* each an sbp_sat */
        sbp_list elements;  /* whole numbers, with 0 for anything else */
        sbp_count boundary; /* an sbp_boundary */
        sbp_count precision;
        sbp_number alpha, penalty_scale;
        bool tight;
    } scheme;
    struct {
        sbp_list claims; /* NAME=VALUE, each an sbp_constant less SBP_CONSTANT_Q */
        sbp_count local_nodes;
    } penalties;
    struct {
        sbp_number custom[SBP_TD + 1], T2, T3, growth, velocity;
        sbp_input L;
        bool margin, time_step, compare, wave;
    } stability;
    struct {
        sbp_count problem; /* an sbp_poisson_kind */
        char *title, *label;
    } converge;
    struct {
        char *parameter;
    } range;
    struct {
        sbp_count closure, db_width;
        sbp_list boundary_nodes; /* values */
        bool no_d2;
    } derive;
    struct {
        sbp_number floor, error_weight, max_error;
    } optimize;
    struct {
        char *certificate;
    } match;
    struct {
        sbp_count kind;
    } list;
    struct {
        char *only;
    } matrices;
    struct {
        sbp_input rule, Q[3], xf, B, vertices;
        sbp_count family; /* an sbp_family */
        bool matrices;
    } simplex;
    struct {
        sbp_input d2_by_lambda, xs;
        sbp_input views[SBP_PART_COUNT]; /* Q for D1, and so on */
        char *table;
        sbp_stated_rounding rounding;
        bool variable;
    } import;

    sbp_progress progress;
    sbp_input_listener input_listener;
    void *progress_context, *input_context;
};

#endif
