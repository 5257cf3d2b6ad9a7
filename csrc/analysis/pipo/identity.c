#include "analysis/kit.h"

FM_OPERATOR(identity) = {.name = "_",
                         .doc = "Passes everything on unchanged.",
                         .any_rows = true,
                         .frame = fm_pass_frame};
