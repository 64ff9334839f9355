package dev.greenkhorn.internal.cpu.sweep;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StorageBudgetTest {
    @Test
    void keepsToItsOwnLimit() {
        try (StorageBudget budget = new StorageBudget(100)) {
            assertThat(budget.reserve(60)).isTrue();
            assertThat(budget.allocate(60, () -> "table")).isEmpty();
            assertThat(budget.allocate(40, () -> "table")).contains("table");
        }
    }

    @Test
    void enginesThatAreOpenAtOnceShareOneTotal() {
        double most = 0.6 * StorageBudget.total();
        try (StorageBudget second = new StorageBudget(most)) {
            try (StorageBudget first = new StorageBudget(most)) {
                assertThat(first.reserve(most)).isTrue();
                assertThat(second.reserve(most)).isFalse();
            }
            assertThat(second.reserve(most)).isTrue();
        }
    }
}
