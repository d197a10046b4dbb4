#include "conformance/run/profile.h"

#include <string.h>

static const char *optional_text(Reading *reading, const Node *map, const char *key)
{
    const char *text = yaml_text(reading, yaml_get(map, key));
    return *text ? text : NULL;
}

static void read_identity(Profile *profile, const Node *root)
{
    Reading *reading = &profile->reading;
    const Node *equipment = yaml_get(root, "equipment"), *report = yaml_get(root, "report");
    yaml_keys(reading, equipment, "vendor model serial_number firmware description");
    yaml_keys(reading, report, "number lab operator customer location tested signatory remarks");
    profile->identity = (Identity){
        .vendor = optional_text(reading, equipment, "vendor"),
        .model = optional_text(reading, equipment, "model"),
        .serial_number = optional_text(reading, equipment, "serial_number"),
        .firmware = optional_text(reading, equipment, "firmware"),
        .description = optional_text(reading, equipment, "description"),
        .number = optional_text(reading, report, "number"),
        .lab = optional_text(reading, report, "lab"),
        .operator= optional_text(reading, report, "operator"),
        .customer = optional_text(reading, report, "customer"),
        .location = optional_text(reading, report, "location"),
        .tested = optional_text(reading, report, "tested"),
        .signatory = optional_text(reading, report, "signatory"),
        .remarks = optional_text(reading, report, "remarks"),
    };
}

static void read_map(Profile *profile, const Node *map)
{
    Reading *reading = &profile->reading;
    for (size_t i = 0; i < yaml_entries(reading, map); i++) {
        const Node *value = map->items[i], *invert = yaml_get(value, "invert");
        Mapping mapping = {map->keys[i], NULL, invert ? yaml_flag(reading, invert) : -1};
        if (value->kind == NODE_MAP)
            yaml_keys(reading, value, "channel invert");
        mapping.channel = value->kind == NODE_MAP ? optional_text(reading, value, "channel")
                                                  : yaml_text(reading, value);
        g_array_append_val(profile->mappings, mapping);
    }
}

static void read_profile(Profile *profile, const char *text)
{
    Reading *reading = &profile->reading;
    const Node *root = yaml_parse(reading, profile->file, text),
               *options = yaml_get(root, "options");
    yaml_version(reading, root, "profile", 1);
    yaml_keys(reading, root,
              "format suite role strict options map invert echo waive equipment report");
    profile->suite = optional_text(reading, root, "suite");
    if (profile->suite && strpbrk(profile->suite, "/.") && !g_path_is_absolute(profile->suite)) {
        g_autofree char *folder = g_path_get_dirname(profile->file);
        profile->suite = reading_keep(reading, g_build_filename(folder, profile->suite, NULL));
    }
    profile->role = optional_text(reading, root, "role");
    profile->echo = optional_text(reading, root, "echo");
    profile->inverted = yaml_flag(reading, yaml_get(root, "invert"));
    profile->strict = yaml_flag(reading, yaml_get(root, "strict"));
    for (size_t i = 0; i < yaml_entries(reading, options); i++)
        g_array_append_vals(profile->settings,
                            &(Setting){options->keys[i], options->items[i], false}, 1);
    read_map(profile, yaml_get(root, "map"));
    read_identity(profile, root);
    profile->waivers = yaml_get(root, "waive");
}

Profile *profile_load(const char *path, Error *error)
{
    g_autoptr(Profile) profile = g_new0(Profile, 1);
    reading_init(&profile->reading);
    profile->settings = g_array_new(FALSE, FALSE, sizeof(Setting));
    profile->mappings = g_array_new(FALSE, FALSE, sizeof(Mapping));
    if (!path)
        return g_steal_pointer(&profile);
    g_autofree char *text = yaml_read_file(path, error);
    if (!text)
        return NULL;
    profile->file = reading_keep(&profile->reading, g_strdup(path));
    read_profile(profile, text);
    if (!profile->reading.failed)
        return g_steal_pointer(&profile);
    *error = profile->reading.error;
    return NULL;
}

void profile_free(Profile *profile)
{
    if (!profile)
        return;
    g_array_unref(profile->settings);
    g_array_unref(profile->mappings);
    reading_clear(&profile->reading);
    g_free(profile);
}

static bool split(Profile *profile, const char *origin, const char *assignment, Setting *halves)
{
    g_auto(GStrv) parts = g_strsplit(assignment, "=", 2);
    if (!parts[0] || !parts[1])
        return false;
    g_autofree char *place = g_strdup_printf("%s %s", origin, assignment);
    *halves = (Setting){yaml_scalar(&profile->reading, place, g_strstrip(parts[0])),
                        yaml_scalar(&profile->reading, place, g_strstrip(parts[1])), false};
    return true;
}

bool profile_set(Profile *profile, const char *origin, const char *assignment, bool weakest,
                 Error *error)
{
    Setting setting;
    if (!split(profile, origin, assignment, &setting))
        return FAIL(error, "%s %s: write it as OPTION=VALUE", origin, assignment);
    g_array_insert_val(profile->settings, weakest ? 0 : profile->settings->len, setting);
    return true;
}

bool profile_map(Profile *profile, const char *assignment, Error *error)
{
    Setting halves;
    if (!split(profile, "--map", assignment, &halves))
        return FAIL(error, "--map %s: write it as LINE=CHANNEL", assignment);
    g_array_append_vals(profile->mappings, &(Mapping){halves.name, halves.value->text, -1}, 1);
    return true;
}

Suite *profile_load_suite(const Profile *profile, const char *const *faults, Error *error)
{
    if (!profile->suite) {
        g_autoptr(GPtrArray) names = built_in_suites();
        g_autofree char *list = text_list(names);
        error_set(error, "name the protocol with --suite: a YAML file, or one of %s", list);
        return NULL;
    }
    SuiteRequest request = {profile->suite, (const Setting *)profile->settings->data,
                            profile->settings->len, faults, profile->waivers};
    return suite_load(&request, error);
}
