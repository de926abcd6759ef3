#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/program.h"

namespace bustap::test {
namespace {

using testing::HasSubstr;

// Sanitizers reserve terabytes of address space, and are slow.
#ifdef BUSTAP_SANITIZED
constexpr const char* kCapped = R"(exec "$@")";
#else
constexpr const char* kCapped = R"(ulimit -v 524288; ulimit -t 60; exec "$@")";
#endif

// Inputs far beyond any real one, with half a gigabyte of address space and a minute of processor time.
class Limits : public testing::Test {
 protected:
  static Outcome capped(const std::vector<std::string>& arguments) {
    std::vector<std::string> command = bustap_command(arguments);
    command.insert(command.begin(), {"sh", "-c", kCapped, "sh"});
    return Process(command).wait();
  }

  std::string refusal(std::vector<std::string> command, const std::string& name, const std::string& content) const {
    command.push_back(scratch.write(name, content));
    const Outcome outcome = capped(command);
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(name));
    return outcome.err.substr(0, 1000);
  }

  std::string of_profile(const std::string& body) const {
    return refusal({"devices", "check"}, "big.toml", "format = 1\nid = \"big\"\n" + body);
  }
  std::string of_table(const std::string& rows) const {
    return refusal({"devices", "check"}, "big.csv", "Address,Name,Type\n" + rows);
  }

  // The pattern once for each number; {0} is the number and {1} the next.
  static std::string times(int count, std::string_view pattern) {
    std::string text;
    for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
    return text;
  }

  Scratch scratch;
};

TEST_F(Limits, OfToml) {
  EXPECT_THAT(of_profile(times(9000, std::string(1000, '\n'))), HasSubstr("larger than 8 MB"));
  EXPECT_THAT(of_profile("state = [\n" + times(2000, times(1000, "[],") + "\n") + "]"), HasSubstr("keys and values"));
  EXPECT_THAT(of_profile(times(800, "k{0}" + times(4000, ".a") + " = 1\n")), HasSubstr("keys and values"));
  EXPECT_THAT(of_profile(std::string(9000, 'k') + " = [\n" + times(200, times(1000, "1,") + "\n") + "]"),
              HasSubstr("a key may have 100 bytes"));
  EXPECT_THAT(of_profile("state = " + std::string(4000, '[')), HasSubstr("nested"));
}

TEST_F(Limits, OfTypes) {
  const std::string field = "[[field]]\ntable = \"holding\"\naddress = {0}\nname = \"f{0}\"\ntype = \"t0\"\n";
  const auto chain = [](int length) { return "[types]\n" + times(length, "t{0} = {{ type = \"t{1}\" }}\n"); };
  EXPECT_THAT(of_profile(chain(50'000)), HasSubstr("1000 types at most"));
  EXPECT_THAT(of_profile(chain(900) + times(1, field)), HasSubstr("more than 12 deep"));
  const std::string codes = "[types.t0.values]\n" + times(30'000, "{0} = \"code\"\n");
  EXPECT_THAT(of_profile(codes + times(30'000, field)), HasSubstr("with its types written out"));
  const std::string cases = "[types.t0]\ncases = [\n" + times(30'000, "{{ when = \"raw == {0}\" }},\n") + "]\n";
  EXPECT_THAT(of_profile(cases + codes + times(1, field)), HasSubstr("with its types written out"));
}

TEST_F(Limits, OfRepeats) {
  EXPECT_THAT(of_profile(times(60'000,
                               "[[field]]\ntable = \"file\"\nfile = {0}\naddress = 0\nname = \"f{{n}}\"\n"
                               "repeat = 65536\n")),
              HasSubstr("registers at most"));
}

TEST_F(Limits, OfARegisterTable) {
  EXPECT_THAT(of_table(times(1'000'000, "1,a\n")), HasSubstr("100000 rows at most"));
  EXPECT_THAT(of_table("1,a" + std::string(8'000'000, ',') + "x\n"),
              HasSubstr("line 2: a register table may have 256"));
}

TEST_F(Limits, LeaveRoomForAWholeTableOfRegisters) {
  const std::string table = "Address (0-based),Name,Type,Scale,Unit\n" + times(65'536, "{0},Value {0},int16,0.1,V\n");
  const Outcome outcome = capped({"devices", "check", scratch.write("whole.csv", table)});
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST_F(Limits, OfALineOfARecording) {
  const std::string endless = times(6000, times(1000, " 0A"));
  EXPECT_THAT(refusal({"show"}, "long.tap", "# bustap log 1\n0.1" + endless), HasSubstr("16 MB"));
  EXPECT_THAT(refusal({"show"}, "long.txt", "Tx:" + endless), HasSubstr("16 MB"));
}

}  // namespace
}  // namespace bustap::test
