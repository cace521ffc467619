/* Making and freeing the programs and runners of any engine. */
#include "pattern/engine.h"

enum status program_new(const struct engine *engine, struct program **program)
{
    if (!(*program = calloc(1, engine->program_size)))
        return STATUS_NO_MEMORY;
    (*program)->engine = engine;
    return STATUS_OK;
}

void program_free(struct program *program)
{
    if (program)
        program->engine->program_finish(program);
    free(program);
}

enum status runner_new(const struct program *program, struct runner **runner)
{
    if (!(*runner = calloc(1, program->engine->runner_size)))
        return STATUS_NO_MEMORY;
    (*runner)->program = program;
    return program->engine->runner_init ? program->engine->runner_init(*runner) : STATUS_OK;
}

void runner_free(struct runner *runner)
{
    if (runner && runner->program->engine->runner_finish)
        runner->program->engine->runner_finish(runner);
    free(runner);
}
