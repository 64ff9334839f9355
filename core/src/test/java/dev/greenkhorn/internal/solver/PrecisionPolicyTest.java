package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;
import org.junit.jupiter.api.Test;

class PrecisionPolicyTest {
    private static final Options AUTO = Options.defaults();

    @Test
    void choosesSingleOnlyForALargeProblemUnderTheDefaultMethod() {
        assertThat(PrecisionPolicy.startsInSingle(AUTO, 1e5)).isTrue();
        assertThat(PrecisionPolicy.startsInSingle(AUTO, 99_999)).isFalse();
        assertThat(PrecisionPolicy.startsInSingle(AUTO.withMethod(Method.GREEDY), 1e9)).isFalse();
    }

    @Test
    void obeysANamedPrecision() {
        for (Method method : Method.values()) {
            assertThat(PrecisionPolicy.startsInSingle(AUTO.withMethod(method).withPrecision(Precision.MIXED), 1))
                    .isTrue();
            assertThat(PrecisionPolicy.startsInSingle(AUTO.withMethod(method).withPrecision(Precision.DOUBLE), 1e9))
                    .isFalse();
        }
    }
}
