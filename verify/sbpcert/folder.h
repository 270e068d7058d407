/* A result's matrices as files in a folder. */
#ifndef SBPCERT_FOLDER_H
#define SBPCERT_FOLDER_H

#include "files.h"

#include <sbpcert/result.h>

/* Makes the folder if there is a matrix, and delivers each to a file, such as D1.csv. */
cli_status folder_write(const sbp_result *result, const char *folder, const char *format);

/* Some programs misread fractions in CSV. The text may be NULL. */
bool csv_has_fractions(const char *text, const char *format);
void warn_of_fractions(void);

#endif
