package dev.greenkhorn.scripts;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A fenced block of the manual, with the page and line where it starts. */
record Block(String place, String text) {
    /** Every block in a language, from the README and whatever pages docs holds. */
    static List<Block> in(String language) throws IOException {
        Pattern fence = Pattern.compile("^ *```" + language + "\\R(.*?)^ *```", Pattern.MULTILINE | Pattern.DOTALL);
        List<Path> pages = new ArrayList<>(List.of(Shell.CHECKOUT.resolve("README.md")));
        try (Stream<Path> docs = Files.list(Shell.CHECKOUT.resolve("docs"))) {
            docs.filter(page -> page.toString().endsWith(".md")).sorted().forEach(pages::add);
        }
        List<Block> blocks = new ArrayList<>();
        for (Path page : pages) {
            String text = Files.readString(page);
            fence.matcher(text).results().forEach(match -> blocks.add(new Block(
                    page.getFileName() + ":" + text.substring(0, match.start(1)).lines().count(), match.group(1))));
        }
        return blocks;
    }
}
