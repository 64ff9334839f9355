package dev.greenkhorn.cli;

import dev.greenkhorn.cli.report.ExitStatus;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** Runs typical commands on made-up files, so that the JVM can archive the classes that they load. */
final class ClassArchiveRun {
    private ClassArchiveRun() {}

    /** Takes an empty folder, which the caller removes. */
    public static void main(String[] args) throws IOException {
        Main.configureProcess();
        Path folder = Path.of(args[0]);
        String small = cloud(folder, 30);
        String medium = cloud(folder, 200);
        run("solve", small, medium, "--out", folder.resolve("out").toString(), "--no-pictures");
        run("solve", small, small, small, "--json", "--method", "greedy", "--batch", "25%");
        run("solve", cloud(folder, 2200), cloud(folder, 2300), "--eta", "0.01", "--json");
        run("solve", cloud(folder, 1100), cloud(folder, 1200), "--eta", "0");
        run("solve", medium, medium, medium, "--eta", "0.05");
        run("gromov", small, medium, "--eta", "0.05", "--json");
        String cost = Files.writeString(folder.resolve("cost.csv"), "0,1\n1,0\n").toString();
        run("pairwise", "--cost-file", cost, cost, "--json");
    }

    private static String cloud(Path folder, int size) throws IOException {
        SplittableRandom random = new SplittableRandom(size);
        StringBuilder text = new StringBuilder("x,y,z\n");
        for (int j = 0; j < 3 * size; j++) {
            text.append(random.nextDouble()).append(j % 3 == 2 ? '\n' : ',');
        }
        return Files.writeString(folder.resolve(size + ".csv"), text).toString();
    }

    private static void run(String... args) {
        PrintWriter nowhere = new PrintWriter(Writer.nullWriter());
        if (Main.run(args, nowhere, nowhere) != ExitStatus.SOLVED) {
            throw new IllegalStateException("a command for the class archive failed: " + String.join(" ", args));
        }
    }
}
