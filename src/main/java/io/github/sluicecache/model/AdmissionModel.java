package io.github.sluicecache.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.sluicecache.internal.state.AtomicFile;
import io.github.sluicecache.internal.util.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32;

/**
 * The chance that the optimum would hold an item, for each of 512 cells of {@link Features}, and
 * the chance above which to admit. Immutable.
 */
public final class AdmissionModel {
  private static final byte[] MAGIC = "SLUICE-MODEL".getBytes(UTF_8);
  private static final int VERSION = 1;
  private static final int CELLS = 512;
  private static final int HEADER_BYTES = MAGIC.length + Integer.BYTES;
  private static final int FILE_BYTES = HEADER_BYTES + (CELLS + 1) * Float.BYTES + Integer.BYTES;

  /** A cell with few labels leans on its age band as if that had given it this many more. */
  private static final double PRIOR_LABELS = 10;

  private final float[] chances;
  private final float threshold;

  private AdmissionModel(float[] chances, float threshold) {
    this.chances = chances;
    this.threshold = threshold;
  }

  /**
   * {@return the model of these labels, with a threshold of one half}
   *
   * @param labels at least one label
   * @throws IllegalArgumentException if there is no label
   */
  public static AdmissionModel fit(Iterable<Label> labels) {
    double[] seen = new double[CELLS];
    double[] held = new double[CELLS];
    for (Label label : labels) {
      seen[cell(label.features())]++;
      held[cell(label.features())] += label.hold() ? 1 : 0;
    }
    Require.atLeast("the number of labels", (long) DoubleStream.of(seen).sum(), 1);
    float[] chances = new float[CELLS];
    for (int cell = 0; cell < CELLS; cell++) {
      int band = cell & -32;
      double prior =
          Arrays.stream(held, band, band + 32).sum()
              / (Arrays.stream(seen, band, band + 32).sum() + 1);
      chances[cell] = (float) ((held[cell] + PRIOR_LABELS * prior) / (seen[cell] + PRIOR_LABELS));
    }
    return new AdmissionModel(chances, 0.5f);
  }

  /**
   * Stored files depend on this layout: 16 bands of age, each doubling, then count and operations.
   */
  private static int cell(Features features) {
    int band =
        features.count() == 0
            ? 15
            : Math.min(14, 32 - Integer.numberOfLeadingZeros((int) (features.age() * 64)));
    return band << 5
        | features.count() << 2
        | (features.wasWrite() ? 2 : 0)
        | (features.isWrite() ? 1 : 0);
  }

  /**
   * {@return the chance that the optimum would hold the item}
   *
   * @param features what is known of the access
   */
  public double chance(Features features) {
    return chances[cell(features)];
  }

  /** {@return the chance from which a miss is admitted} */
  public double threshold() {
    return threshold;
  }

  /**
   * {@return this model with another threshold}
   *
   * @param threshold from 0, which admits everything, to 1
   * @throws IllegalArgumentException if it is outside 0 to 1
   */
  public AdmissionModel withThreshold(double threshold) {
    return new AdmissionModel(chances, (float) Require.between("threshold", threshold, 0, 1));
  }

  /**
   * Saves the model. A reader sees the old file or the new, and never a part.
   *
   * @param file where to save it
   * @throws IOException if the file cannot be written
   */
  public void write(Path file) throws IOException {
    ByteBuffer bytes =
        ByteBuffer.allocate(FILE_BYTES).put(MAGIC).putInt(VERSION).putFloat(threshold);
    for (float chance : chances) {
      bytes.putFloat(chance);
    }
    bytes.putInt(checksum(bytes.array()));
    AtomicFile.write(file, out -> out.write(bytes.array()));
  }

  /**
   * {@return a saved model}
   *
   * @param file where it is saved
   * @throws IOException naming the file, if it is unreadable, foreign, newer, truncated or damaged
   */
  public static AdmissionModel read(Path file) throws IOException {
    ByteBuffer bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = ByteBuffer.wrap(in.readNBytes(FILE_BYTES + 1));
    } catch (IOException e) {
      throw new IOException(file + ": cannot read the model: " + AtomicFile.reason(e), e);
    }
    int shared = Math.min(bytes.limit(), MAGIC.length);
    if (!Arrays.equals(bytes.array(), 0, shared, MAGIC, 0, shared)) {
      throw new IOException(file + ": not a Sluice model");
    } else if (bytes.limit() >= HEADER_BYTES && bytes.getInt(MAGIC.length) != VERSION) {
      throw new IOException(
          file
              + ": model format "
              + bytes.getInt(MAGIC.length)
              + " needs a newer Sluice; this one reads format "
              + VERSION);
    } else if (bytes.limit() < FILE_BYTES) {
      throw new IOException(
          file
              + ": the model is truncated: found "
              + bytes.limit()
              + " of "
              + FILE_BYTES
              + " bytes");
    } else if (bytes.limit() > FILE_BYTES
        || bytes.getInt(FILE_BYTES - Integer.BYTES) != checksum(bytes.array())) {
      throw new IOException(file + ": the model is damaged: its checksum does not match");
    }
    float[] chances = new float[CELLS];
    bytes.position(HEADER_BYTES + Float.BYTES).asFloatBuffer().get(chances);
    return new AdmissionModel(chances, bytes.getFloat(HEADER_BYTES));
  }

  /** {@return a name that is the same only for models that decide alike} */
  @Override
  public String toString() {
    return "model "
        + Integer.toHexString(31 * Arrays.hashCode(chances) + Float.hashCode(threshold));
  }

  private static int checksum(byte[] file) {
    var crc = new CRC32();
    crc.update(file, 0, FILE_BYTES - Integer.BYTES);
    return (int) crc.getValue();
  }
}
