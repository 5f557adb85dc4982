package io.github.sluicecache.hbase;

import java.nio.ByteBuffer;
import org.apache.hadoop.hbase.HConstants;
import org.apache.hadoop.hbase.io.ByteBuffAllocator;
import org.apache.hadoop.hbase.io.hfile.BlockType;
import org.apache.hadoop.hbase.io.hfile.Cacheable;
import org.apache.hadoop.hbase.io.hfile.HFileBlock;
import org.apache.hadoop.hbase.io.hfile.HFileContextBuilder;
import org.apache.hadoop.hbase.nio.ByteBuff;

/** Real blocks with no file behind them. */
final class Blocks {
  private Blocks() {}

  static Cacheable of(BlockType type, int bytes) {
    var content = ByteBuff.wrap(ByteBuffer.allocate(HConstants.HFILEBLOCK_HEADER_SIZE + bytes));
    return new HFileBlock(
        type,
        bytes,
        bytes,
        -1,
        content,
        HFileBlock.FILL_HEADER,
        0,
        -1,
        HConstants.HFILEBLOCK_HEADER_SIZE + bytes,
        new HFileContextBuilder().build(),
        ByteBuffAllocator.HEAP);
  }
}
