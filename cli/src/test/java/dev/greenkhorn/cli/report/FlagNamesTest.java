package dev.greenkhorn.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.cli.Main;
import dev.greenkhorn.internal.problem.Setting;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class FlagNamesTest {
    private final StringWriter text = new StringWriter();

    @Test
    void everySettingBecomesAFlagThatTheHelpLists() {
        for (String command : new String[] {"solve", "barycenter"}) {
            Main.run(new String[] {command, "--help"}, new PrintWriter(text), new PrintWriter(text));
        }
        for (Setting setting : Setting.values()) {
            String flag = FlagNames.reword(setting.toString());
            assertThat(flag).matches("--[a-z-]+");
            assertThat(text.toString()).containsPattern(flag + "[ =]");
        }
    }

    @Test
    void aValueFollowsItsFlagAndOtherTextIsKept() {
        FlagNames.rewording(new PrintWriter(text)).println("a$1.csv: " + Setting.BATCH.at("3,4") + " ("
                + Setting.FREE + ")");
        assertThat(text.toString().strip()).isEqualTo("a$1.csv: --batch 3,4 (--free)");
    }

    @Test
    void aDeviceFaultGainsTheFlagsToTry() {
        int status = ExitStatus.explain(new DeviceUnavailableException("no driver"), new PrintWriter(text));
        assertThat(status).isEqualTo(4);
        assertThat(text.toString()).contains("no driver", "--device cpu", "--device auto");
    }
}
