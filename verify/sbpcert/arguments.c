/* The command line: parsing and help. */
#include "cli.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { OPERAND = 1, FORMAT = 256, FIRST_OPTION, COMMON_FORMATS = 2 };

const char *cli_value(const cli_arguments *arguments, const char *name)
{
    const cli_option *options = arguments->command->options;
    for (int k = 0; k < CLI_MAX_OPTIONS && options[k].name != NULL; k++) {
        if (strcmp(options[k].name, name) == 0) {
            return arguments->values[k];
        }
    }
    return NULL;
}

/* Format number `index`, or NULL past the last. */
static const char *format_name(const cli_command *command, int index)
{
    return index == 0 ? "text" : index == 1 ? "json" : command->formats[index - COMMON_FORMATS];
}

/* "text, json or junit", with `remark` after the first. */
static char *list_formats(const cli_command *command, const char *remark)
{
    char *list = cli_string("%s%s", format_name(command, 0), remark);
    for (int k = 1; format_name(command, k) != NULL; k++) {
        char *shorter = list;
        list = cli_string("%s%s%s", shorter, format_name(command, k + 1) != NULL ? ", " : " or ",
                          format_name(command, k));
        free(shorter);
    }
    return list;
}

/* Each function that reads an argument returns NULL, or a new string that says what is wrong. */

static char *store_format(cli_arguments *arguments)
{
    if (arguments->format != NULL) {
        return cli_string("--format is given twice");
    }
    for (int k = 0; format_name(arguments->command, k) != NULL; k++) {
        if (strcasecmp(optarg, format_name(arguments->command, k)) == 0) {
            arguments->format = format_name(arguments->command, k);
            return NULL;
        }
    }
    char *list = list_formats(arguments->command, "");
    char *fault = cli_string("--format %s: expected %s", optarg, list);
    free(list);
    return fault;
}

static char *reject_option(const cli_command *command, const char *word)
{
    const char *names[CLI_MAX_OPTIONS + 2] = {"format"};
    for (int k = 0; k < CLI_MAX_OPTIONS; k++) {
        names[k + 1] = command->options[k].name;
    }
    const char *bare = word + strspn(word, "-");
    char *name = cli_string("%.*s", (int)strcspn(bare, "="), bare);
    const char *nearest = sbp_string_nearest(name, names);
    free(name);
    return nearest != NULL
               ? cli_string("%s has no option %s; did you mean --%s?", command->name, word, nearest)
               : cli_string("%s has no option %s; see 'sbpcert %s --help'", command->name, word,
                            command->name);
}

static char *store_option(cli_arguments *arguments, int index, int argc, char **argv)
{
    const cli_option *option = arguments->command->options + index;
    const char *shape = option->value != NULL ? option->value : "";
    const bool two_words = strchr(shape, ' ') != NULL;
    char *before = arguments->values[index];
    if (before != NULL && strstr(shape, ",...") == NULL) {
        return cli_string("--%s is given twice", option->name);
    }
    if (two_words && optind >= argc) {
        return cli_string("--%s needs two values: %s", option->name, shape);
    }
    arguments->values[index] =
        cli_string("%s%s%s%s%s", before != NULL ? before : "", before != NULL ? "," : "",
                   option->value != NULL ? optarg : "yes", two_words ? " " : "",
                   two_words ? argv[optind++] : "");
    free(before);
    return NULL;
}

static bool has_any(const cli_arguments *arguments, const char *names)
{
    bool found = false;
    for (const char *c = names; c != NULL && *c != '\0'; c += *c == ',') {
        char *name = cli_string("%.*s", (int)strcspn(c, ","), c);
        found = found || cli_value(arguments, name) != NULL;
        c += strlen(name);
        free(name);
    }
    return found;
}

static char *check_operands(const cli_arguments *arguments)
{
    const cli_command *command = arguments->command;
    const bool replaced = has_any(arguments, command->instead);
    const int least = replaced || *command->operands == '\0' ? 0 : 1;
    const bool takes_more = least > 0 && strstr(command->operands, "...") != NULL;
    if (arguments->operand_count < least) {
        return cli_string("%s needs %s; see 'sbpcert %s --help'", command->name, command->operands,
                          command->name);
    }
    if (arguments->operand_count > least && !takes_more) {
        return cli_string("%s: unexpected argument '%s'", command->name,
                          arguments->operands[least]);
    }
    return NULL;
}

/* An abbreviation that works today could break when an option is added, so none is accepted. */
static char *read_option(cli_arguments *arguments, int code, const char *word, int argc,
                         char **argv)
{
    const cli_command *command = arguments->command;
    const int option = code == ':' ? optopt : code;
    if (option < FORMAT ||
        strcspn(word + 2, "=") !=
            strlen(option == FORMAT ? "format" : command->options[option - FIRST_OPTION].name)) {
        return reject_option(command, word);
    }
    if (code == ':') {
        return cli_string("%s needs a value", word);
    }
    return code == FORMAT ? store_format(arguments)
                          : store_option(arguments, code - FIRST_OPTION, argc, argv);
}

/* It reads on after a fault, so that a failed run still knows its --certificate. */
arguments_result arguments_init(cli_arguments *arguments, const cli_command *command, int argc,
                                char **argv)
{
    *arguments = (cli_arguments){.command = command};
    arguments->operands = cli_allocate((size_t)argc, sizeof *arguments->operands);
    struct option table[CLI_MAX_OPTIONS + 2] = {{"format", required_argument, NULL, FORMAT}};
    for (int k = 0; k < CLI_MAX_OPTIONS; k++) {
        const cli_option *option = command->options + k;
        table[k + 1] = (struct option){option->name, option->value != NULL, NULL, FIRST_OPTION + k};
    }
    opterr = 0;
    char *fault = NULL;
    for (int code = 0, at = 1; (code = getopt_long(argc, argv, "-:", table, NULL)) != -1;
         at = optind) {
        if (fault == NULL && (strcmp(argv[at], "--help") == 0 || strcmp(argv[at], "-h") == 0)) {
            return ARGUMENTS_WANT_HELP;
        }
        if (code == OPERAND) {
            arguments->operands[arguments->operand_count++] = optarg;
            continue;
        }
        char *next = read_option(arguments, code, argv[at], argc, argv);
        free(fault != NULL ? next : NULL);
        fault = fault != NULL ? fault : next;
    }
    while (optind < argc) {
        arguments->operands[arguments->operand_count++] = argv[optind++];
    }
    fault = fault != NULL ? fault : check_operands(arguments);
    if (fault == NULL) {
        return ARGUMENTS_READY;
    }
    cli_fail("%s", fault);
    free(fault);
    return ARGUMENTS_BAD;
}

void arguments_clear(cli_arguments *arguments)
{
    for (int k = 0; k < CLI_MAX_OPTIONS; k++) {
        free(arguments->values[k]);
    }
    free((void *)arguments->operands);
}

static void print_option(const char *name, const char *value, const char *help)
{
    enum { USAGE_WIDTH = 20 };
    printf("  --%s %-*s %s\n", name, USAGE_WIDTH - (int)strlen(name), value != NULL ? value : "",
           help);
}

void arguments_print_help(const cli_command *command)
{
    printf("Usage: sbpcert %s %s%s[OPTION...]\n\n%s\nOptions:\n", command->name, command->operands,
           *command->operands != '\0' ? " " : "", command->description);
    for (int k = 0; k < CLI_MAX_OPTIONS && command->options[k].name != NULL; k++) {
        print_option(command->options[k].name, command->options[k].value, command->options[k].help);
    }
    char *formats = list_formats(command, " (default)");
    print_option("format", "FORMAT", formats);
    free(formats);
    printf("\nExample:\n%s", command->example);
}
