package dev.greenkhorn.internal.gpu.kernel;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The part of OpenCL C that {@link JavaKernels} translates: what is nearly Java, and what TornadoVM compiles correctly.
 * <ul>
 * <li>The types are {@code int} and {@code real}, with casts to {@code float}. The statements are assignments, calls,
 *     {@code if} and {@code for}.
 * <li>A function returns only in its last statement. There is no {@code &&} or {@code ||}.
 * <li>An {@code if} has no loop in both of its branches, unless its condition is a constant.
 * <li>A pointer is a {@code global} parameter, which is only indexed or passed on. A store to it is a statement
 *     {@code buffer[i] = x;}.
 * <li>A private array is indexed only by constants and by the counters of loops marked {@code #pragma unroll}. Those
 *     loops are unrolled and the array becomes variables, since TornadoVM would keep it on the stack.
 * <li>Only a kernel itself, and no function that it calls, uses local memory or asks which work-item it is.
 * <li>The only built-in functions are {@link #BUILT_IN}.
 * </ul>
 * One more rule depends on values, so it is not checked: a negative {@code int} is never shifted right or divided by a
 * constant power of two. TornadoVM's PTX back end makes both a shift that fills with zeros.
 */
final class KernelSubset {
    /** Splits a source before each function. */
    static final Pattern FUNCTION = Pattern.compile("(?m)^(?=static |kernel )");
    static final Pattern POINTER = Pattern.compile("global (?:const )?(int|real) \\*(?:restrict )?(\\w+)");
    static final Pattern PRIVATE_ARRAY = Pattern.compile("(?m)^( +)(real|int) (\\w+)\\[(\\w+)](?:\\[(\\w+)])?;");

    private static final Set<String> BUILT_IN =
            Set.of("min", "max", "fmin", "fmax", "fabs", "sqrt", "floor", "ceil", "log", "asin", "native_exp2");
    private static final Set<String> KEYWORDS = Set.of("static", "kernel", "void", "int", "real", "if", "else", "for",
            "return", "float");
    private static final Pattern KERNEL_ONLY = Pattern.compile("get_(global|group|local)_id\\(0\\)"
            + "|barrier\\(CLK_LOCAL_MEM_FENCE\\)|local (?=(int|real) \\w+\\[\\w+];)");
    private static final Pattern DECLARATION = Pattern.compile("\\b(?:int|real|void) (\\w+)");
    private static final Pattern DEFINITION = Pattern.compile("(?m)^static \\w+ (\\w+)\\(");
    private static final Pattern IF = Pattern.compile("\\bif \\(");
    private static final Pattern WORD = Pattern.compile("(?<![\\w.])[A-Za-z_]\\w*");
    private static final List<Rule> RULES = List.of(
            new Rule("&&|\\|\\|", "TornadoVM has miscompiled && and ||; use & and |, or nest the conditions"),
            new Rule("\\breturn\\b(?![^;]+;\\s*}\\s*\\z)|(\\)|\\belse)\\s*return\\b",
                    "TornadoVM has miscompiled early returns; return only in a function's last statement"),
            new Rule("#.*", "the only directive is #pragma unroll, before `for (int i = 0; i < CONSTANT; i++) {`"),
            new Rule("/\\*|->|[\"']|[(,=]\\s*[&*]|\\b(int|real)\\s*\\*", "Java has no such syntax"),
            new Rule("\\b(int|real) \\w+\\[[^;]*=", "an array takes no initial values"),
            new Rule("(?<![\\w.])(\\.\\d|\\d+\\.(?!\\d)|\\d+[a-wyzA-Z]|\\d+\\.\\d+([eE]-?\\d+)?[a-df-zA-DF-Z])",
                    "write a real as 1.0 or 1.0e-3, with no suffix, so that it can take either precision"));

    private record Rule(Pattern forbidden, String reason) {
        Rule(String forbidden, String reason) {
            this(Pattern.compile(forbidden), reason);
        }
    }

    private KernelSubset() {}

    /** Throws for the first thing outside the subset, in a source without comments whose loops are unrolled. */
    static void check(String source, Set<String> constants) {
        Set<String> shared = new HashSet<>(constants);
        List.of(KEYWORDS, BUILT_IN, names(DEFINITION, 1, source)).forEach(shared::addAll);
        for (String function : FUNCTION.split(source, -1)) {
            String code = POINTER.matcher(function).replaceAll("$1 $2");
            if (function.startsWith("kernel ")) {
                code = KERNEL_ONLY.matcher(code).replaceAll("0 ");
            }
            for (Rule rule : RULES) {
                forbid(rule.forbidden(), code, rule.reason());
            }
            checkWords(code, shared);
            checkBranches(code);
            names(POINTER, 2, function).forEach(name -> checkPointer(function, name));
            for (String name : names(PRIVATE_ARRAY, 3, function)) {
                forbid(Pattern.compile("(?<!int |real )\\b" + name + "\\b(?!(\\[\\d+])++(?!\\[))"), code,
                        "a private array is indexed only by numbers and by the counters of unrolled loops");
            }
        }
    }

    /** The place of the bracket that closes the one at {@code opening}. */
    static int closing(CharSequence code, int opening) {
        int depth = 0;
        for (int at = opening; ; at++) {
            depth += "([{".indexOf(code.charAt(at)) >= 0 ? 1 : ")]}".indexOf(code.charAt(at)) >= 0 ? -1 : 0;
            if (depth == 0) {
                return at;
            }
        }
    }

    /** What a group of the pattern matches anywhere in the code. */
    static Set<String> names(Pattern pattern, int group, String code) {
        return pattern.matcher(code).results().map(match -> match.group(group)).collect(Collectors.toSet());
    }

    private static void checkWords(String code, Set<String> shared) {
        Set<String> declared = names(DECLARATION, 1, code);
        for (Matcher word = WORD.matcher(code); word.find(); ) {
            if (!shared.contains(word.group()) && !declared.contains(word.group())) {
                throw refusal(code, word.start(), "`" + word.group() + "` is not known here");
            }
        }
    }

    private static void checkBranches(String code) {
        for (Matcher branch = IF.matcher(code); branch.find(); ) {
            int condition = closing(code, branch.end() - 1);
            if (code.startsWith(" {", condition + 1) && !code.substring(branch.end(), condition).matches("[^a-z]*")) {
                int first = closing(code, condition + 2);
                if (code.startsWith(" else {", first + 1) && code.substring(condition, first).contains("for (")
                        && code.substring(first, closing(code, code.indexOf('{', first))).contains("for (")) {
                    throw refusal(code, condition, "TornadoVM has miscompiled loops in both branches of an if; "
                            + "put them one after the other, and give one of them no turns");
                }
            }
        }
    }

    private static void checkPointer(String code, String name) {
        for (Matcher use = Pattern.compile("\\b" + name + "\\b(?!\\s*[,)])").matcher(code); use.find(); ) {
            if (code.charAt(use.end()) != '[') {
                throw refusal(code, use.start(), "a buffer is only indexed or passed on");
            }
            String before = code.substring(0, use.start()).stripTrailing();
            String after = code.substring(closing(code, use.end()) + 1);
            boolean statement = before.matches("(?s).*[;{}]") && after.matches("(?s) =\\s.*");
            if (before.endsWith("++") || before.endsWith("--")
                    || (!statement && after.matches("(?s)\\s*(\\+\\+|--|([-+*/%&|^]|<<|>>)?=(?!=)).*"))) {
                throw refusal(code, use.start(), "a store is a statement `buffer[i] = x;`");
            }
        }
    }

    private static void forbid(Pattern forbidden, String code, String reason) {
        Matcher found = forbidden.matcher(code);
        if (found.find()) {
            throw refusal(code, found.start(), reason);
        }
    }

    private static IllegalArgumentException refusal(String code, int at, String reason) {
        String line = code.substring(code.lastIndexOf('\n', at) + 1).lines().findFirst().orElse("").strip();
        return new IllegalArgumentException("`" + line + "` is outside the kernels' subset of OpenCL C: " + reason);
    }
}
