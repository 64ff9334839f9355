package dev.greenkhorn.internal.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.latent.Clouds;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class LatentChoiceTest {
    private static Optional<LatentChoice> choice(Goal goal, int dimension, int... shape) {
        return new SummationChoice(Clouds.cost(Clouds.cube(1, dimension, shape)), goal, 0).on(Capabilities.HOST)
                instanceof LatentChoice grid ? Optional.of(grid) : Optional.empty();
    }

    @Test
    void aGridIsTakenOnlyWhereItIsLessWork() {
        Goal goal = new Goal(0.03, 1e-8, 1);
        assertThat(choice(goal, 3, 20_000, 20_000).orElseThrow().entries()).isLessThan(4e8);
        assertThat(choice(goal, 1, 100, 100)).as("a small cost").isEmpty();
        assertThat(choice(goal, 3, 100, 100_000)).as("fewer points than nodes").isEmpty();
        assertThat(choice(new Goal(1e-4, 1e-8, 1), 3, 20_000, 20_000)).as("a small eta").isEmpty();
        assertThat(choice(new Goal(0.03, 1e-8, 1e-4), 3, 20_000, 20_000)).as("small batches").isEmpty();
    }

    @Test
    void anErrorNearRoundingTakesAGridOnlyForWantOfAnExactEngine() {
        Goal exact = new Goal(1, 0, 1);
        assertThat(choice(exact, 2, 20_000, 20_000)).isEmpty();
        assertThat(choice(exact, 2, 1000, 1000, 1000, 1000, 1000)).isPresent();
    }

    @Test
    void theWorkIsLinearInThePoints() {
        Goal goal = new Goal(0.03, 1e-8, 1);
        assertThat(choice(goal, 2, 100_000, 100_000).orElseThrow().entries()
                / choice(goal, 2, 10_000, 10_000).orElseThrow().entries()).isBetween(8.0, 11.0);
    }
}
