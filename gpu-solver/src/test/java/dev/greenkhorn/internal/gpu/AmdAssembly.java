package dev.greenkhorn.internal.gpu;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Reads the assembly that clang writes for one kernel on an AMD GPU. */
record AmdAssembly(String text) {
    /** A basic block starts with a label, or with a comment if nothing jumps to it. */
    private static final Pattern BLOCK_START = Pattern.compile("(?m)^(?=\\.LBB\\d+_\\d+:|; %bb\\.\\d+:)");
    /** Clang's comments name the header of the innermost loop around each block. */
    private static final Pattern IN_LOOP = Pattern.compile("in Loop: Header=(BB\\d+_\\d+)");
    private static final Pattern LOOP_HEADER = Pattern.compile("(?s)\\A\\.L(BB\\d+_\\d+):.*Loop Header");

    /** A basic block, with the loop that it is in, or "" outside any. */
    record Block(String loop, List<String> instructions) {
        long count(String prefix) {
            return instructions.stream().filter(instruction -> instruction.startsWith(prefix)).count();
        }
    }

    /** A number of the kernel's metadata, such as {@code vgpr_count}. */
    int metadata(String name) {
        return Integer.parseInt(Pattern.compile("\\." + name + ": +(\\d+)").matcher(text).results().findFirst()
                .orElseThrow(() -> new AssertionError("clang did not report " + name)).group(1));
    }

    /** The blocks of the loop that has the most instructions of this kind, without the loops inside it. */
    List<Block> loopWithMost(String prefix) {
        return loopWithMost(prefix, loop -> true);
    }

    /** The same among the loops that have none inside them. */
    List<Block> innermostLoopWithMost(String prefix) {
        return loopWithMost(prefix, loop -> !text.contains("Parent Loop " + loop + " "));
    }

    private List<Block> loopWithMost(String prefix, Predicate<String> among) {
        Map<String, List<Block>> loops = Arrays.stream(BLOCK_START.split(text)).map(AmdAssembly::block)
                .filter(block -> !block.loop().isEmpty() && among.test(block.loop()))
                .collect(Collectors.groupingBy(Block::loop));
        return loops.values().stream()
                .max(Comparator.comparingLong(loop -> loop.stream().mapToLong(block -> block.count(prefix)).sum()))
                .orElseThrow();
    }

    private static Block block(String text) {
        Matcher inside = IN_LOOP.matcher(text);
        Matcher header = LOOP_HEADER.matcher(text);
        return new Block(inside.find() ? inside.group(1) : header.find() ? header.group(1) : "",
                text.lines().filter(line -> line.matches("\t[a-z].*")).map(String::strip).toList());
    }
}
