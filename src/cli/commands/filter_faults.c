#include "cli/commands/filter_faults.h"

#include "cli/messages.h"

#include <inttypes.h>

static const char *wording_of(const struct filter_fault *fault)
{
    switch (fault->kind) {
    case FAULT_UNREADABLE: break;
    case FAULT_NOT_UTF8: return "this line is not UTF-8, so the rules from here on are not used";
    case FAULT_OPEN_CLASS: return "the glob has a [ without its ]";
    case FAULT_BACKWARD_RANGE: return "the glob has a range that ends before it starts";
    case FAULT_UNCLOSED_BRACE: return "the glob has a { without its }";
    case FAULT_STRAY_BRACE: return "the glob has a } without its {";
    case FAULT_LAST_BACKSLASH: return "the glob ends in a backslash";
    case FAULT_UNKNOWN_TYPE: return "unrecognized file type; --type-list shows them all";
    case FAULT_BAD_TYPE_DEFINITION:
        return "define a type as NAME:GLOB, or as NAME:include:TYPE,... with types that exist";
    }
    return describe(fault->status);
}

void print_filter_fault(const struct filter_fault *fault)
{
    const char *text = fault->text ? fault->text : "";
    const char *colon = fault->text ? ": " : "";
    if (!fault->path)
        complain("%s%s%s", text, colon, wording_of(fault));
    else if (fault->line == 0)
        complain("%s: %s%s%s", fault->path, text, colon, wording_of(fault));
    else
        complain("%s: line %" PRIu64 ": %s%s%s", fault->path, fault->line, text, colon,
                 wording_of(fault));
}
