/* cc example.c $(pkg-config --cflags --libs markspace) -o example
 * ./example capture.sr 85a map=switcher=D0 map=station=D1 */
#include <markspace.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    markspace_error error = {"usage: example CAPTURE SUITE [SETTING...]"};
    markspace_result *result =
        argc < 3 ? NULL : markspace_check(argv[1], argv[2], (const char *const *)argv + 3, &error);
    if (!result) {
        fprintf(stderr, "%s\n", error.message);
        return 2;
    }
    const markspace_rule *rule;
    for (size_t r = 0; (rule = markspace_result_rule(result, r)); r++) {
        const markspace_finding *finding;
        for (size_t f = 0; (finding = markspace_result_finding(result, r, f)); f++)
            printf("%.3f s  %s  %s (%s): %s\n", (double)finding->time_ps / 1e12,
                   markspace_verdict_name(finding->verdict), rule->id, rule->role,
                   finding->message);
    }
    const markspace_summary *summary = markspace_result_summary(result);
    printf("%s: %s\n", markspace_verdict_name(summary->verdict), summary->reason);
    if (summary->damage)
        fprintf(stderr, "%s\n", summary->damage);
    int status = summary->verdict == MARKSPACE_PASS ? 0 : 1;
    markspace_result_free(result);
    return status;
}
