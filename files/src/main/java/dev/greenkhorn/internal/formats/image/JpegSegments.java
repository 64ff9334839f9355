package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.internal.formats.MagicBytes;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The segments of a JPEG that its pixels depend on. The colour profile is left out, since Java's decoder would apply
 * it, and so are stray bytes between the segments, which it would report as damage.
 */
final class JpegSegments {
    /**
     * A marker with what follows it.
     *
     * @param start where the marker is
     * @param end where the next segment may start
     * @param zeros how many zero bytes come last, if it ends with coded pixels
     */
    private record Segment(int start, int end, int zeros) {}

    /** The markers that start a frame, one for each way of coding it. */
    private static final Set<Integer> FRAMES = Set.of(0xC0, 0xC1, 0xC2, 0xC3, 0xC9, 0xCA, 0xCB);
    private static final int RESTART = 0xD0;
    private static final int START = 0xD8;
    private static final int END = 0xD9;
    private static final int SCAN = 0xDA;
    private static final int EXIF = 0xE1;
    private static final int PROFILE = 0xE2;
    private static final int ADOBE = 0xEE;
    /** Where Adobe's segment has its colour transform, counted from the marker. */
    private static final int TRANSFORM = 15;
    /** Where a frame has its number of channels. */
    private static final int CHANNELS = 9;

    private final byte[] bytes;
    private final List<Segment> segments = new ArrayList<>();
    private @Nullable Orientation orientation;
    private int adobeTransform = -1;
    private int channels;

    /** Walks to the end of the first image. Cameras put previews and films after it. */
    JpegSegments(String file, byte[] bytes) {
        this.bytes = bytes;
        int code = 0;
        for (int at = 0; code != END;) {
            int start = nextMarker(file, at);
            code = unsigned(start + 1);
            boolean bare = code >= RESTART && code <= END;
            at = start + 2 + (bare ? 0 : unsigned(start + 2) << 8 | unsigned(start + 3));
            if (at > bytes.length) {
                throw Decoder.cutOff(file);
            }
            int zeros = 0;
            if (code == SCAN || (code >= RESTART && code < START)) {
                int data = at;
                at = nextMarker(file, at);
                while (at > data && unsigned(at - 1) == 0xFF) {
                    at--;
                }
                // A zero after 0xFF is part of the code.
                while (at - zeros > data && bytes[at - zeros - 1] == 0 && unsigned(at - zeros - 2) != 0xFF) {
                    zeros++;
                }
            } else if (code == EXIF && orientation == null && holds(start, at, "Exif\0\0")) {
                orientation = Orientation.of(ByteBuffer.wrap(bytes, start + 10, at - start - 10));
            } else if (FRAMES.contains(code)) {
                channels = unsigned(start + CHANNELS);
            } else if (code == ADOBE && at > start + TRANSFORM && holds(start, at, "Adobe")) {
                adobeTransform = unsigned(start + TRANSFORM);
            }
            if (code != PROFILE) {
                segments.add(new Segment(start, at, zeros));
            }
        }
    }

    Orientation orientation() {
        return Objects.requireNonNullElse(orientation, Orientation.AS_STORED);
    }

    int channels() {
        return channels;
    }

    /** Adobe's code for how the channels were transformed, or -1 if the file gives none. */
    int adobeTransform() {
        return adobeTransform;
    }

    /** The image again, with at most this many zeros at the end of each run of coded pixels. */
    byte[] join(int mostZeros) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (Segment segment : segments) {
            out.write(bytes, segment.start(),
                    segment.end() - segment.start() - Math.max(0, segment.zeros() - mostZeros));
        }
        return out.toByteArray();
    }

    private int nextMarker(String file, int from) {
        for (int at = from; at + 1 < bytes.length; at++) {
            if (unsigned(at) == 0xFF && unsigned(at + 1) != 0 && unsigned(at + 1) != 0xFF) {
                return at;
            }
        }
        throw Decoder.cutOff(file);
    }

    private boolean holds(int start, int end, String name) {
        return end - start - 4 >= name.length()
                && MagicBytes.startsWith(Arrays.copyOfRange(bytes, start + 4, end), name);
    }

    private int unsigned(int at) {
        return at < bytes.length ? bytes[at] & 255 : 255;
    }
}
