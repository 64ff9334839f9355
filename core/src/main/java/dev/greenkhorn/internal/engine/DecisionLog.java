package dev.greenkhorn.internal.engine;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Decision.Topic;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records the decisions of one solve, and logs each at DEBUG. A decision that repeats the last on its topic is dropped.
 * Of each topic it keeps the first and the latest, so a long solve takes bounded memory. Any thread may record.
 */
public final class DecisionLog {
    /** How many of a topic's first decisions are kept, and how many of its latest. */
    static final int KEPT_FIRST = 48;
    static final int KEPT_LATEST = 16;

    private static final Logger LOG = LoggerFactory.getLogger(DecisionLog.class);

    /** A decision, with its place among all the solve's and among its topic's. */
    private record Entry(Decision decision, long order, long orderInTopic) {}

    private final long started;
    private final Map<Topic, List<Entry>> kept = new EnumMap<>(Topic.class);
    private long recorded;
    private volatile long step;

    /** For a solve that began at this {@link System#nanoTime()}. */
    public DecisionLog(long started) {
        this.started = started;
    }

    /** For work that begins now. */
    public DecisionLog() {
        this(System.nanoTime());
    }

    /** Says how many steps the solve has taken. A lower count, such as that of a part of the solve, is ignored. */
    public void reachedStep(long steps) {
        step = Math.max(step, steps);
    }

    /** Records a decision at the current step and time. */
    public void record(Topic topic, String choice, String reason) {
        Decision decision = new Decision(topic, choice, reason, step, (System.nanoTime() - started) * 1e-9);
        if (keep(decision) && LOG.isDebugEnabled()) {
            LOG.debug("step {}, {} {}: {}", decision.step(), topic.name().toLowerCase(Locale.ROOT), choice, reason);
        }
    }

    /** Adds the decisions of a solve that this one ran, with that solve's steps and times. They were logged there. */
    public void include(List<Decision> made) {
        for (Decision decision : made) {
            keep(decision);
            reachedStep(decision.step());
        }
    }

    /** Returns false for a repeat. */
    private synchronized boolean keep(Decision decision) {
        List<Entry> entries = kept.computeIfAbsent(decision.topic(), unused -> new ArrayList<>());
        long orderInTopic = 0;
        if (!entries.isEmpty()) {
            Entry last = entries.get(entries.size() - 1);
            if (last.decision.choice().equals(decision.choice()) && last.decision.reason().equals(decision.reason())) {
                return false;
            }
            orderInTopic = last.orderInTopic + 1;
        }
        if (entries.size() == KEPT_FIRST + KEPT_LATEST) {
            entries.remove(KEPT_FIRST);
        }
        entries.add(new Entry(decision, recorded++, orderInTopic));
        return true;
    }

    /** The decisions in the order in which they were made. The first after a gap says how many were left out. */
    public synchronized List<Decision> decisions() {
        return kept.values().stream().flatMap(List::stream).sorted(Comparator.comparingLong(Entry::order))
                .map(this::withGap).toList();
    }

    private Decision withGap(Entry entry) {
        Decision decision = entry.decision;
        long leftOut = entry.orderInTopic - KEPT_FIRST;
        if (leftOut <= 0 || !kept.getOrDefault(decision.topic(), List.of()).get(KEPT_FIRST).equals(entry)) {
            return decision;
        }
        return new Decision(decision.topic(), decision.choice(), decision.reason() + " (" + leftOut
                + " earlier decisions on this topic are left out)", decision.step(), decision.seconds());
    }
}
