// A DMA in simple mode, clock by clock. As in verilog-axi's axi_dma and AMD's AXI DMA:
//   - each direction holds one transfer, and software starts the next some time after it is done;
//   - a FIFO lies between the stream and the memory, whose side is here twice as wide;
//   - a send is done once its last word is in that FIFO, and not once the core has taken it;
//   - a receive ends with tlast, and until the next is armed only the FIFO takes words.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <deque>
#include <vector>

#define REQUIRE(claim) ((claim) ? (void)0 : (std::printf("not so: %s\n", #claim), std::exit(1)))

using Bytes = std::vector<uint8_t>;

const int MEMORY_WORDS = 2;  // in a cycle

struct Beat {
  Bytes data;
  bool last;
};

struct Dma {
  const size_t width;  // of a beat, in bytes
  size_t depth = 0;    // of the FIFO, in beats
  int most_delay = 0;  // cycles from a start until the first word moves
  int stall_percent = 0;

  explicit Dma(size_t width) : width(width) {}

 protected:
  std::deque<Beat> fifo;
  int delay = 0;

  void wait_for_software() { delay = std::rand() % (most_delay + 1); }
  bool memory_moves() { return delay ? (delay--, false) : std::rand() % 100 >= stall_percent; }
};

class Sender : public Dma {
  Bytes frame;
  size_t read = 0;  // of its bytes

 public:
  using Dma::Dma;

  // The word on the port is not in the FIFO, so with no FIFO the core itself must take the last.
  bool done() const { return read == frame.size() && fifo.size() <= depth; }
  bool empty() const { return done() && fifo.empty(); }
  void start(const Bytes& bytes) {
    REQUIRE(done());
    frame = bytes, read = 0, wait_for_software();
  }

  template <class Data>
  void drive(Data& data, uint8_t& last, uint8_t& valid) {
    const bool moves = read < frame.size() && memory_moves();
    for (int n = 0; moves && n < MEMORY_WORDS && read < frame.size() && fifo.size() <= depth; n++) {
      fifo.push_back({Bytes(&frame[read], &frame[read] + width), read + width == frame.size()});
      read += width;
    }
    if ((valid = !fifo.empty())) std::memcpy(&data, fifo[0].data.data(), width), last = fifo[0].last;
  }
  void taken() { fifo.pop_front(); }
};

class Receiver : public Dma {
  bool armed = false, moves = false;

 public:
  using Dma::Dma;
  Bytes frame;

  bool done() const { return !armed; }
  void arm() {
    REQUIRE(done());
    armed = true, frame.clear(), wait_for_software();
  }

  bool ready() { return (moves = armed && memory_moves()), fifo.size() < depth + moves; }
  void clock(const void* data, bool last, bool offered) {
    const auto* bytes = static_cast<const uint8_t*>(data);
    if (offered) fifo.push_back({Bytes(bytes, bytes + width), last});
    for (int n = 0; moves && n < MEMORY_WORDS && armed && !fifo.empty(); n++) {
      frame.insert(frame.end(), fifo[0].data.begin(), fifo[0].data.end());
      armed = !fifo[0].last, fifo.pop_front();
    }
  }
};
