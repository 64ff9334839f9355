package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.output.Json;
import java.io.IOException;
import java.util.stream.IntStream;

/**
 * How far one solution of a problem is from another. Each figure is the largest over the marginals.
 *
 * @param transportCost the size of the difference, as a share of the larger cost
 * @param objective the same for the objective
 * @param marginals the ℓ1 distance between the plans' marginals, as a share of the mass
 * @param potentials the mean size of the potentials' difference, weighted by the marginal. The mean difference is taken
 *     out first, since a constant may move between the potentials of one plan.
 */
record DeviceDifferences(double transportCost, double objective, double marginals, double potentials) {
    static DeviceDifferences between(Solution first, Solution other) {
        double marginals = 0;
        double potentials = 0;
        for (int k = 0; k < first.potentials().marginals() && first.mass() > 0; k++) {
            double[] r = first.marginal(k);
            double[] s = other.marginal(k);
            double[] v = first.potentials().get(k);
            double[] w = other.potentials().get(k);
            double shift = IntStream.range(0, r.length).mapToDouble(j -> r[j] / first.mass() * (w[j] - v[j])).sum();
            marginals = Math.max(marginals,
                    IntStream.range(0, r.length).mapToDouble(j -> Math.abs(s[j] - r[j])).sum() / first.mass());
            potentials = Math.max(potentials, IntStream.range(0, r.length)
                    .mapToDouble(j -> r[j] / first.mass() * Math.abs(w[j] - v[j] - shift)).sum());
        }
        return new DeviceDifferences(relative(first.transportCost(), other.transportCost()),
                relative(first.objective(), other.objective()), marginals, potentials);
    }

    void fields(JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("differences");
        Json.number(json, "transport_cost", transportCost);
        Json.number(json, "objective", objective);
        Json.number(json, "marginals", marginals);
        Json.number(json, "potentials", potentials);
        json.writeEndObject();
    }

    private static double relative(double a, double b) {
        return a == b ? 0 : Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b));
    }
}
