/* The whole public API. docs/how-to/library.md is its guide. */
#ifndef SBPCERT_SBPCERT_H
#define SBPCERT_SBPCERT_H

#include <sbpcert/check.h>
#include <sbpcert/design.h>
#include <sbpcert/mesh.h>
#include <sbpcert/penalties.h>
#include <sbpcert/result.h>
#include <sbpcert/simplex.h>
#include <sbpcert/task.h>

#endif
