/* The options of `drive` and `emulate`, and steps that need a person. */
#include "harness/peers/peers.h"
#include "harness/reports.h"
#include "harness/tutorial.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static void cases_are_listed_and_chosen(void)
{
    g_auto(Run) list = run("markspace drive --suite 85a --list");
    EXPECT_STATUS(list, 0);
    EXPECT_CONTAINS(list.out, "Cases for the switcher");
    EXPECT_CONTAINS(list.out, "85a/break-stops-sender");
    g_auto(Run) one = run("markspace drive --suite 85a --role station --port sim: --only "
                          "85a/can-once --report r.json");
    EXPECT_STATUS(one, 0);
    expect_verdicts("r.json", "85a/can-once=pass 85a/poll-response=not-exercised");
}

static void a_simulated_run_can_be_recorded(void)
{
    g_auto(Run) drive =
        run("markspace drive -s 85a -r switcher --port sim: --fault break-length --record run.vcd");
    EXPECT_STATUS(drive, 1);
    g_auto(Run) check = run("markspace check run.vcd -s 85a -r switcher --report r.json");
    EXPECT_STATUS(check, 1);
    expect_verdicts("r.json", "85a/break-length=fail 85a/break-pause=pass 85a/margin=pass");
}

static void mistakes_name_their_remedy(void)
{
    static const char *const rows[][2] = {
        {"drive -s 85a --port sim:", "--role: switcher or station"},
        {"drive -s 85a -r station", "name the port with --port"},
        {"drive -s 85a -r station --port sim: --only can-onse", "can-once"},
        {"drive -s 85a -r station --port sim: --fault break-length", "it can break: "},
        {"drive -s 85a -r station --port serial:nothing --fault can-due", "--fault is for emulate"},
        {"drive -s 85a -r station --port serial:nothing", "nothing"},
        {"drive -s 85a -r station --port sim: --record no/run.pcap", "no/run.pcap"},
        {"drive -s 85a -r station --port sim: --uart near", "neither far nor here"},
        {"emulate -s scale.yaml -r host --port listen:tcp:0", "has no emulated host"},
        {"drive -s scale.yaml -r host --port sim:", "no test cases for the host"},
    };
    write_tutorial_files();
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_auto(Run) refused = run("markspace %s", rows[i][0]);
        EXPECT_STATUS(refused, 2);
        EXPECT_CONTAINS(refused.err, rows[i][1]);
    }
}

static void write_suite_that_asks(void)
{
    write_tutorial_files();
    write_altered("scale.yaml", "scale.yaml", "- send: ENQ\n",
                  "- ask: Put a load on.\n      - send: ENQ\n");
}

static void a_step_for_a_person_is_skipped_without_a_terminal(void)
{
    write_suite_that_asks();
    g_auto(Run) drive = run("markspace drive -s scale.yaml -r scale --port sim: --report r.json");
    EXPECT_STATUS(drive, 3);
    expect_verdicts("r.json", "scale/answer=not-exercised");
    g_autofree char *report = read_file("r.json");
    EXPECT_CONTAINS(report, "needs a person: Put a load on.");
}

static void a_step_for_a_person_prompts_on_a_terminal(void)
{
    write_suite_that_asks();
    Pty terminal = pty_open(), line = pty_open();
    GPid driver = start_command("exec markspace drive -s scale.yaml -r scale --set reply_limit=60s "
                                "--port serial:%s <%s 2>%s",
                                line.path, terminal.path, terminal.path);
    g_autoptr(GString) shown = g_string_new(NULL);
    for (char byte; !strstr(shown->str, "press Enter") && read(terminal.master, &byte, 1) == 1;)
        g_string_append_c(shown, byte);
    EXPECT_CONTAINS(shown->str, "Put a load on.");
    SEND(terminal.master, "\n");
    char request = 0;
    EXPECT(read(line.master, &request, 1) == 1 && request == 0x05, "no ENQ followed");
    SEND(line.master, "\x95");
    g_auto(Run) drive = finish_command(driver, 0);
    EXPECT_STATUS(drive, 0);
    close(terminal.master);
    close(line.master);
}

TEST_PROGRAM(TEST(cases_are_listed_and_chosen), TEST(a_simulated_run_can_be_recorded),
             TEST(mistakes_name_their_remedy),
             TEST(a_step_for_a_person_is_skipped_without_a_terminal),
             TEST(a_step_for_a_person_prompts_on_a_terminal))
