/* What gdb cannot be scripted to do, or would never send. */
#include "base/bits.h"
#include "smp/gdb/packet.h"
#include "tests/smp/gdb/server.h"
#include "tests/support/mutate.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

static const char race[] = TEST_ELF("debugged_race");

static int connect_to(struct server server)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    const int peer = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    strncpy(name.sun_path, server.address, sizeof name.sun_path - 1);
    cr_assert_eq(connect(peer, (struct sockaddr *)&name, sizeof name), 0);
    return peer;
}

static void send_text(int peer, const char *text)
{
    if (send(peer, text, strlen(text), MSG_NOSIGNAL) != (ssize_t)strlen(text))
        cr_assert_fail("the server has gone");
}

static void tell(int peer, const char *body)
{
    char bytes[FRAME_BYTES];
    struct text frame = TEXT_IN(bytes);
    packet_frame(&frame, body);
    send_text(peer, frame.bytes);
}

/* The next packet but for console output. */
static const char *hear(int peer)
{
    static struct packet_reader reader;
    for (uint8_t byte = 0; read(peer, &byte, 1) == 1;)
        if (packet_feed(&reader, byte) == PACKET_WHOLE && (reader.body[0] != 'O' || reader.body[1] == 'K'))
            return reader.body;
    cr_assert_fail("the server has gone");
    return "";
}

static const char *ask(int peer, const char *body)
{
    tell(peer, body);
    return hear(peer);
}

Test(protocol, a_running_machine_stops_for_a_newcomer_and_for_ctrl_c)
{
    const struct server server = server_start(scratch_path("socket"), ARGUMENTS(race));
    int peer = connect_to(server);
    cr_expect_str_eq(ask(peer, "?"), "T05thread:1;");
    tell(peer, "vCont;c");
    send_text(peer, "\3");
    cr_expect_str_eq(hear(peer), "T02thread:1;");

    /* One that vanishes leaves room for the next. A signal ends the run even at a stop. */
    close(peer);
    peer = connect_to(server);
    cr_expect_str_eq(ask(peer, "?"), "T05thread:1;");
    kill(server.pid, SIGTERM);
    const struct run run = server_finish(server);
    cr_expect_eq(run.status, 128 + SIGTERM);
    cr_expect_not_null(run.result);
}

Test(protocol, a_stop_says_which_kind_of_breakpoint_it_met)
{
    const struct server server = server_start(scratch_path("socket"), ARGUMENTS("-S", race));
    const int peer = connect_to(server);
    cr_expect_not_null(strstr(ask(peer, "qSupported"), "swbreak+;hwbreak+"));
    cr_expect_str_eq(ask(peer, "Z0,80100004,4"), "OK");
    cr_expect_str_eq(ask(peer, "Z1,80100008,4"), "OK");
    cr_expect_str_eq(ask(peer, "c"), "T05swbreak:;thread:1;");
    cr_expect_str_eq(ask(peer, "z0,80100004,4"), "OK");
    cr_expect_str_eq(ask(peer, "c"), "T05hwbreak:;thread:1;");
    cr_expect_str_eq(ask(peer, "k"), "OK");
    cr_expect_eq(server_finish(server).status, 137);
}

static enum packet_news feed(struct packet_reader *reader, const char *bytes)
{
    enum packet_news news = PACKET_NONE;
    for (; *bytes; bytes++)
        news = packet_feed(reader, (uint8_t)*bytes);
    return news;
}

Test(protocol, a_packet_needs_its_checksum_and_must_fit)
{
    static struct packet_reader reader;
    cr_expect_eq(feed(&reader, "noise$cut$g#67"), PACKET_WHOLE);
    cr_expect_str_eq(reader.body, "g");
    cr_expect_eq(feed(&reader, "$g#68"), PACKET_DAMAGED);
    cr_expect_eq(feed(&reader, "$g#zz"), PACKET_DAMAGED);
    /* Any multiple of 256 of one byte sums to 0. */
    cr_expect_eq(feed(&reader, text_of("$%*s#00", PACKET_BYTES, "")), PACKET_WHOLE);
    cr_expect_eq(feed(&reader, text_of("$%*s#00", PACKET_BYTES + 256, "")), PACKET_DAMAGED);
}

Test(protocol, every_damaged_command_gets_an_answer)
{
    static const char *const samples[] = {
        "m80100000,40",
        "mffffffff,ffffffff",
        "M80200000,4:01020304",
        "p25",
        "P8=01000000",
        "P60=ffffffff",
        "Hg2",
        "T4",
        "Z0,80100000,4",
        "Z2,80200000,10",
        "z0,80100000,4",
        "qThreadExtraInfo,3",
        "qXfer:features:read:target.xml:0,ff",
        "qRcmd,746c6220726f6f74",
        "qRcmd,7472616e736c6174652031",
        "qfThreadInfo",
        "vCont;x:1;c",
    };
    const struct server server = server_start(scratch_path("socket"), ARGUMENTS("-S", "--cores", "4", race));
    const int peer = connect_to(server);
    struct rng rng = {1};
    for (uint32_t round = 0; round < fuzz_rounds(2000); round++) {
        const char *sample = samples[round % COUNT_OF(samples)];
        size_t size = strlen(sample);
        uint8_t *bytes = mutate(&rng, sample, &size);
        char *body = text_of("%.*s", (int)size, (const char *)bytes);
        free(bytes);
        body[strcspn(body, "$#")] = '\0';
        /* It may have become one that lets the machine go. */
        if (strchr("csDk", body[0]) || strncmp(body, "vCont;c", 7) == 0 || strncmp(body, "vCont;s", 7) == 0)
            continue;
        if (round % 8 == 0)
            send_text(peer, text_of("\3+$%s#zz$%s", body, body));
        ask(peer, body);
    }
    cr_expect_str_eq(ask(peer, "qfThreadInfo"), "m1,2,3,4");
    cr_expect_str_eq(ask(peer, "k"), "OK");
    cr_expect_eq(server_finish(server).status, 137);
}
