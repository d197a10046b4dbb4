#include "conformance/drive/driver.h"

#include "capture/replay.h"
#include "conformance/run/check_capture.h"

#include <string.h>

#define BABBLE_LIMIT (20 * SECOND)
enum { SILENT_CASES = 2 };

typedef struct {
    Wire *wire;
    Player *player;
    const DriveOptions *options;
    GPtrArray *notes;
    Error why;
} Run;

static bool case_is_for(const TestCase *test, const char *name)
{
    for (const char *const *rule = test->exercises; *rule; rule++)
        if (rule_is_called(*rule, name))
            return true;
    return !g_ascii_strcasecmp(test->id, name);
}

static bool refuse_name(const Suite *suite, int role, const char *name, Error *error)
{
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    const Playbook *playbook = suite->playbook;
    for (const TestCase *test = playbook->cases.items;
         test < playbook->cases.items + playbook->cases.count; test++) {
        if (test->role != role || !test->applies)
            continue;
        if (case_is_for(test, name))
            return false;
        g_ptr_array_add(known, (void *)test->id);
        for (const char *const *rule = test->exercises; *rule; rule++)
            g_ptr_array_add(known, (void *)*rule);
    }
    g_autofree char *hint = text_suggest(name, known);
    error_set(error, "with these options, no case for the %s is called '%s' or exercises it; %s",
              suite->sources[role].name, name, hint);
    return true;
}

GPtrArray *drive_cases(const Suite *suite, int role, const char *const *only, Error *error)
{
    for (const char *const *name = only; name && *name; name++)
        if (refuse_name(suite, role, *name, error))
            return NULL;
    g_autoptr(GPtrArray) cases = g_ptr_array_new();
    const Playbook *playbook = suite->playbook;
    for (const TestCase *test = playbook->cases.items;
         test < playbook->cases.items + playbook->cases.count; test++) {
        bool wanted = !only;
        for (const char *const *name = only; name && *name; name++)
            wanted |= case_is_for(test, *name);
        if (wanted && test->role == role && test->applies)
            g_ptr_array_add(cases, (void *)test);
    }
    if (cases->len)
        return g_steal_pointer(&cases);
    error_set(error, "suite %s has no test cases for the %s", suite->name,
              suite->sources[role].name);
    return NULL;
}

static void note_skip(Run *run, const TestCase *test, const char *why, const char *words)
{
    char *note = g_strdup_printf("case %s was %s: %s", test->id, why, words);
    g_ptr_array_add(run->notes, note);
    if (run->options->remark)
        run->options->remark(note);
}

static bool take_turn(Run *run, Time until)
{
    const DriveOptions *options = run->options;
    Wire *wire = run->wire;
    if (options->stop && *options->stop)
        return FAIL(&run->why, "the run was interrupted");
    if (options->time_limit && wire->now >= options->time_limit)
        return FAIL(&run->why, "the run reached its --time before its last case");
    if (wire->peer_free_at - wire->peer_since > BABBLE_LIMIT &&
        wire->now - wire->peer_since > BABBLE_LIMIT)
        return FAIL(&run->why, "the peer sent for 20 s without a pause");
    return wire_turn(wire, run->player, MIN(until, wire->now + SECOND), &run->why);
}

/* The line is still served while the person thinks, and that time is not the case's. */
static bool consult_operator(Run *run, const TestCase *test, Time *deadline)
{
    const char *question = player_words(run->player);
    Time asked = run->wire->now;
    OperatorAnswer answer = run->options->ask ? run->options->ask(question) : DECLINES;
    while (answer == NOT_YET) {
        if (!take_turn(run, run->wire->now + 50 * MILLISECOND))
            return false;
        answer = run->options->ask(NULL);
    }
    if (answer == DECLINES)
        note_skip(run, test, "skipped, as it needs a person", question);
    player_answer(run->player, answer == HAS_DONE_IT);
    *deadline = answer == DECLINES ? INT64_MIN : *deadline + run->wire->now - asked;
    return true;
}

static bool run_case(Run *run, const TestCase *test)
{
    Wire *wire = run->wire;
    if (!player_begin_case(run->player, test,
                           MAX(wire->now, llround(LEAD_IN * wire->suite->interval)))) {
        note_skip(run, test, "skipped", player_words(run->player));
        return true;
    }
    Time deadline = wire->now + test->limit;
    while (wire->now < deadline) {
        PlayerState state = player_state(run->player);
        if (state == PLAYER_SKIPPED)
            note_skip(run, test, "skipped", player_words(run->player));
        if (state == PLAYER_DONE || state == PLAYER_SKIPPED)
            return true;
        if (!(state == PLAYER_ASKING ? consult_operator(run, test, &deadline)
                                     : take_turn(run, deadline)))
            return false;
    }
    if (deadline != INT64_MIN)
        note_skip(run, test, "given up", "it had reached its time limit");
    return true;
}

static bool run_cases(Run *run, const GPtrArray *cases)
{
    Wire *wire = run->wire;
    int tried = 0;
    for (guint i = 0; i < cases->len; i++) {
        if (tried >= SILENT_CASES && !wire->heard)
            return FAIL(&run->why,
                        "the peer has sent nothing; check the port, the speed and the role");
        Time before = wire->now;
        if (run->options->announce)
            run->options->announce(cases->pdata[i], i + 1, cases->len);
        if (!run_case(run, cases->pdata[i]))
            return false;
        tried += wire->now > before;
    }
    /* Long enough for the last character to be out, and for what should not follow it. */
    player_answer(run->player, false);
    for (Time end = wire->now + llround(2 * LEAD_IN * wire->suite->interval); wire->now < end;)
        if (!wire_turn(wire, run->player, end, &run->why))
            break;
    return true;
}

/* A character of the peer's that has begun may not have arrived, so the log ends a little early. */
static Time log_end(const Wire *wire)
{
    Time end = wire->info.edges ? wire->now : wire->now - llround(wire->suite->interval);
    end = MAX(end, wire->log->len ? g_array_index(wire->log, Signal, wire->log->len - 1).time : 0);
    return (end + MICROSECOND - 1) / MICROSECOND * MICROSECOND;
}

bool wire_record(const Wire *wire, const char *path, Error *error)
{
    g_autoptr(Capture) capture = capture_replay(path, &wire->info, wire->log, log_end(wire), 0);
    ChannelPlan plans[SOURCE_LIMIT];
    for (size_t i = 0; i < wire->info.channel_count; i++) {
        plans[i] = (ChannelPlan){(int)i, wire->channels[i].kind == CHANNEL_LEAD,
                                 wire->channels[i].framing, false};
        capture_select(capture, (int)i, true);
    }
    g_autoptr(Recorder) recorder =
        recorder_new(path, capture_info(capture), plans, wire->info.channel_count, 0, error);
    const Batch *batch;
    for (ReadStatus status = READ_MORE; recorder && status == READ_MORE;) {
        status = capture_read(capture, &batch, error);
        if (!recorder_write(recorder, batch, error))
            return false;
    }
    return recorder && recorder_finish(recorder, false, error);
}

static Result *judge_log(const Run *run, const Profile *profile)
{
    const Wire *wire = run->wire;
    g_autoptr(Capture) capture =
        capture_replay(run->options->name, &wire->info, wire->log, log_end(wire), 0);
    /* The log's channels have the lines' own names, whatever the profile says of a tap. */
    Profile plain = *profile;
    g_autoptr(GArray) no_mappings = g_array_new(FALSE, FALSE, sizeof(Mapping));
    plain.mappings = no_mappings;
    plain.inverted = false;
    g_auto(Tap) tap = {0};
    Error doubt;
    /* The wiring is known, so a tap that doubts it still serves. */
    if (!tap_connect(&tap, wire->suite, capture, &plain, &doubt))
        g_ptr_array_add(tap.notes, g_strdup(doubt.text));
    return check_capture(wire->suite, capture, &tap, &(Onlookers){0}, &doubt);
}

Result *drive(Wire *wire, const GPtrArray *cases, const Profile *profile,
              const DriveOptions *options, Error *error)
{
    g_autoptr(Player) player = player_new(wire->suite, wire->role, &wire->view);
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    Run run = {.wire = wire, .player = player, .options = options, .notes = notes};
    bool whole = run_cases(&run, cases);
    /* What a flooding peer sent may have been laid out far past the end. */
    while (wire->log->len && g_array_index(wire->log, Signal, wire->log->len - 1).time > wire->now)
        g_array_set_size(wire->log, wire->log->len - 1);
    if (!whole)
        g_array_append_vals(
            wire->log,
            &(Signal){.time = log_end(wire), .channel = EVERY_CHANNEL, .kind = SIGNAL_LOST}, 1);
    if (options->record && !wire_record(wire, options->record, error))
        return NULL;
    Result *result = judge_log(&run, profile);
    CaptureRecord *record = result->captures->pdata[0];
    record->format = wire->info.format;
    record->damage = whole ? NULL : g_strdup(run.why.text);
    g_ptr_array_extend_and_steal(record->notes, g_steal_pointer(&notes));
    return result;
}
