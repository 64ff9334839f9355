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
    /** The README, and the pages under docs. */
    static List<Path> pages() throws IOException {
        List<Path> pages = new ArrayList<>(List.of(Shell.CHECKOUT.resolve("README.md")));
        try (Stream<Path> docs = Files.list(Shell.CHECKOUT.resolve("docs"))) {
            docs.filter(page -> page.toString().endsWith(".md")).sorted().forEach(pages::add);
        }
        return pages;
    }

    /** Every block in a language, from all the pages. */
    static List<Block> in(String language) throws IOException {
        Pattern fence = Pattern.compile("^ *```" + language + "\\R(.*?)^ *```", Pattern.MULTILINE | Pattern.DOTALL);
        List<Block> blocks = new ArrayList<>();
        for (Path page : pages()) {
            String text = Files.readString(page);
            fence.matcher(text).results().forEach(match -> blocks.add(new Block(
                    page.getFileName() + ":" + text.substring(0, match.start(1)).lines().count(), match.group(1))));
        }
        return blocks;
    }

    /** The first {@code text} block below this one on its page, which shows what this one prints. */
    Block output() throws IOException {
        return in("text").stream().filter(block -> block.page().equals(page()) && block.line() > line()).findFirst()
                .orElseThrow(() -> new AssertionError(place + " is not followed by its output"));
    }

    private String page() {
        return place.substring(0, place.indexOf(':'));
    }

    private int line() {
        return Integer.parseInt(place.substring(place.indexOf(':') + 1));
    }
}
