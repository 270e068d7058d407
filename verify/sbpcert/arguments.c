#include "arguments.h"

#include "output.h"

#include <getopt.h>
#include <string.h>

enum { OPERAND = 1, FIRST_OPTION = 256 };

static int option_count(const cli_command *command)
{
    int count = 0;
    while (count < CLI_MAX_OPTIONS && command->options[count].name != NULL) {
        count++;
    }
    return count;
}

static void reject_option(const cli_command *command, const char *word)
{
    sbp_buffer name = {0};
    const char *bare = word + strspn(word, "-");
    sbp_buffer_append(&name, bare, strcspn(bare, "="));
    sbp_suggestion nearest = {.word = name.data};
    for (int k = 0; k < option_count(command); k++) {
        sbp_suggestion_offer(&nearest, command->options[k].name);
    }
    if (nearest.best != NULL) {
        cli_fail("%s has no option %s; did you mean --%s?", command->name, word, nearest.best);
    } else {
        cli_fail("%s has no option %s; see 'sbpcert %s --help'", command->name, word,
                 command->name);
    }
    sbp_buffer_clear(&name);
}

static bool store_option(cli_arguments *arguments, int index, int argc, char **argv)
{
    const cli_option *option = arguments->command->options + index;
    const char *shape = option->value != NULL ? option->value : "";
    char **stored = arguments->values + index;
    if (*stored != NULL && strstr(shape, ",...") == NULL) {
        cli_fail("--%s is given twice", option->name);
        return false;
    }
    if (strchr(shape, ' ') != NULL && optind >= argc) {
        cli_fail("--%s needs two values: %s", option->name, shape);
        return false;
    }
    sbp_buffer value = {0};
    if (*stored != NULL) {
        sbp_buffer_printf(&value, "%s,", *stored);
    }
    sbp_buffer_puts(&value, option->value != NULL ? optarg : "");
    if (strchr(shape, ' ') != NULL) {
        sbp_buffer_printf(&value, " %s", argv[optind++]);
    }
    flint_free(*stored);
    *stored = sbp_buffer_release(&value);
    return true;
}

static bool operands_fit(const cli_arguments *arguments)
{
    const cli_command *command = arguments->command;
    const int wanted = command->operand_count;
    if (wanted != 0 && arguments->operand_count == 0) {
        cli_fail("%s needs %s; see 'sbpcert %s --help'", command->name, command->operands,
                 command->name);
        return false;
    }
    if (wanted != CLI_ANY_NUMBER && arguments->operand_count > wanted) {
        cli_fail("%s: unexpected argument '%s'", command->name, arguments->operands[wanted]);
        return false;
    }
    return true;
}

/* An abbreviation that works today could break when an option is added, so none is accepted. */
static bool is_spelled_out(const char *word, const char *name)
{
    return strcspn(word + 2, "=") == strlen(name);
}

arguments_result arguments_init(cli_arguments *arguments, const cli_command *command, int argc,
                                char **argv)
{
    *arguments = (cli_arguments){.command = command};
    arguments->operands = sbp_allocate(argc, sizeof *arguments->operands);
    struct option table[CLI_MAX_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    for (int k = 0; k < option_count(command); k++) {
        const cli_option *option = command->options + k;
        table[k + 1] = (struct option){option->name, option->value != NULL, NULL, FIRST_OPTION + k};
    }
    opterr = 0;
    for (int code = 0, at = 1; (code = getopt_long(argc, argv, "-:h", table, NULL)) != -1;
         at = optind) {
        const int index = code - FIRST_OPTION;
        if (code == 'h') {
            return ARGUMENTS_WANT_HELP;
        }
        if (code == OPERAND) {
            arguments->operands[arguments->operand_count++] = optarg;
        } else if (code == ':') {
            cli_fail("%s needs a value", argv[at]);
            return ARGUMENTS_BAD;
        } else if (index < 0 || !is_spelled_out(argv[at], command->options[index].name)) {
            reject_option(command, argv[at]);
            return ARGUMENTS_BAD;
        } else if (!store_option(arguments, index, argc, argv)) {
            return ARGUMENTS_BAD;
        }
    }
    while (optind < argc) {
        arguments->operands[arguments->operand_count++] = argv[optind++];
    }
    return operands_fit(arguments) ? ARGUMENTS_READY : ARGUMENTS_BAD;
}

void arguments_clear(cli_arguments *arguments)
{
    for (int k = 0; k < CLI_MAX_OPTIONS; k++) {
        flint_free(arguments->values[k]);
    }
    flint_free((void *)arguments->operands);
}

void arguments_put_help(sbp_buffer *out, const cli_command *command)
{
    enum { OPTION_COLUMN = 25 };
    sbp_buffer_printf(out, "Usage: sbpcert %s %s%s[OPTION...]\n\n%s\nOptions:\n", command->name,
                      command->operands, *command->operands != '\0' ? " " : "",
                      command->description);
    for (int k = 0; k < option_count(command); k++) {
        const cli_option *option = command->options + k;
        sbp_buffer usage = {0};
        sbp_buffer_printf(&usage, "  --%s %s", option->name,
                          option->value != NULL ? option->value : "");
        output_put_padded(out, usage.data, OPTION_COLUMN);
        sbp_buffer_printf(out, " %s\n", option->help);
        sbp_buffer_clear(&usage);
    }
    sbp_buffer_printf(out, "\nExample:\n%s", command->example);
}
