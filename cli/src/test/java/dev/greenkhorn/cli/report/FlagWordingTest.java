package dev.greenkhorn.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class FlagWordingTest {
    private final StringWriter text = new StringWriter();

    @Test
    void everySettingBecomesAFlagThatTheHelpLists() {
        for (String command : new String[] {"solve", "barycenter", "pairwise"}) {
            Main.run(new String[] {command, "--help"}, new PrintWriter(text), new PrintWriter(text));
        }
        for (Setting setting : Setting.values()) {
            String flag = Message.of(setting).in(FlagWording.PLAIN);
            assertThat(flag).matches("--[a-z-]+");
            assertThat(text.toString()).containsPattern(flag + "[ =\\[]");
        }
    }

    @Test
    void aValueFollowsItsFlagAndOtherTextIsKept() {
        Message message = Message.of("Options.withBatch(2).csv: ", Message.naming(Setting.BATCH, "3,4"), " (",
                Setting.FREE, ")");

        assertThat(message.in(FlagWording.PLAIN)).isEqualTo("Options.withBatch(2).csv: --batch 3,4 (--free)");
        assertThat(Message.naming(Setting.HEADER, "a.csv").in(FlagWording.PLAIN)).isEqualTo("--header=a.csv");
    }

    @Test
    void aDeviceFaultGainsTheFlagsToTry() {
        int status = ExitStatus.explain(new DeviceUnavailableException("no driver"), new PrintWriter(text));
        assertThat(status).isEqualTo(4);
        assertThat(text.toString()).contains("no driver", "--device cpu", "--device auto");
    }
}
