// A host with the C driver and three DMAs, around a Verilated top.
//   sim INPUT OUTPUT HOST FIFO DELAY STALLS
// INPUT has, for each channel, doubles: the modulation, its energy, a count of frames, H, and for
// each frame a count of vectors and their s. OUTPUT gets the phases. FIFO is in words, and -1
// draws new depths all the time. DELAY is the most cycles that software or the register bus takes,
// and STALLS a percentage. HOST is `started`, `lossy`, `remote`, or `bare`, which writes no register.
// It prints the flags, and the cycles from the first phase to the last.
#include <string>

#include "Vtop.h"
#include "dma_model.h"
#include "driver/c3po_driver.h"

struct Block {
  c3po_modulation modulation;
  double energy;
  std::vector<double> H;
  std::vector<Bytes> frames;
};

const int SYMBOLS = C3PO_SUBCARRIERS * C3PO_U;  // of a vector or an OFDM symbol

static Vtop* top;
static Sender h(C3PO_H_BEAT_BYTES), s(C3PO_S_BEAT_BYTES);
static Receiver phases(C3PO_PHASE_BEAT_BYTES);
static std::deque<size_t> expected;  // vectors in each frame of phases to come
static FILE* output;
static bool random_depths, remote;
static long writes, cycles, first_phase = -1, last_phase;
static c3po_channel channel;

static void receive() {
  if (!phases.done()) return;
  if (!phases.frame.empty()) {
    Bytes unpacked(expected.front() * C3PO_FFT * C3PO_B);
    static uint64_t first;
    REQUIRE(!c3po_unpack_samples(phases.frame.data(), phases.frame.size(), first, expected.front(),
                                 unpacked.data()));
    first += expected.front();
    std::fwrite(unpacked.data(), 1, unpacked.size(), output);
    expected.pop_front(), phases.frame.clear();
  }
  if (!expected.empty()) phases.arm();
}

static void draw_depth(Dma& dma) {
  static const size_t depths[] = {0, 0, 1, 2, 16, 128, 512, 2048};
  dma.depth = depths[std::rand() % 8];
}

static void tick() {
  REQUIRE(++cycles < 100000000);
  if (!remote) receive();
  h.drive(top->s_axis_h_tdata, top->s_axis_h_tlast, top->s_axis_h_tvalid);
  s.drive(top->s_axis_s_tdata, top->s_axis_s_tlast, top->s_axis_s_tvalid);
  top->m_axis_phases_tready = phases.ready();
  top->aclk = 0, top->eval();
  if (top->s_axis_h_tvalid && top->s_axis_h_tready) h.taken();
  if (top->s_axis_s_tvalid && top->s_axis_s_tready) s.taken();
  bool offered = top->aresetn && top->m_axis_phases_tvalid && top->m_axis_phases_tready;
  phases.clock(&top->m_axis_phases_tdata, top->m_axis_phases_tlast, offered);
  if (offered) last_phase = cycles, first_phase = first_phase < 0 ? cycles : first_phase;
  top->aclk = 1, top->eval();
  if (random_depths && cycles % 5000 == 0) draw_depth(h), draw_depth(s), draw_depth(phases);
}

static void bus_delay() {
  for (int wait = std::rand() % (h.most_delay + 1); wait--;) tick();
}

static uint32_t read_register(void*, uint32_t offset) {
  bus_delay();
  top->s_axil_araddr = offset, top->s_axil_arvalid = 1;
  while (!top->s_axil_rvalid) tick();
  uint32_t word = top->s_axil_rdata;
  top->s_axil_arvalid = 0, tick();
  return word;
}

static void write_register(void*, uint32_t offset, uint32_t value) {
  writes++, bus_delay();
  top->s_axil_awaddr = offset, top->s_axil_wdata = value;
  top->s_axil_awvalid = top->s_axil_wvalid = 1;
  while (!top->s_axil_bvalid) tick();
  REQUIRE(top->s_axil_bresp == 0);
  top->s_axil_awvalid = top->s_axil_wvalid = 0, tick();
}

static const c3po_device device = {read_register, write_register, nullptr};

static std::vector<Block> read_blocks(FILE* input) {
  auto doubles = [&](size_t count) {
    std::vector<double> values(count);
    values.resize(std::fread(values.data(), sizeof(double), count, input));
    return values;
  };
  std::vector<Block> blocks;
  for (auto head = doubles(3); !head.empty(); head = doubles(3)) {
    Block block = {c3po_modulation(head[0]), head[1], doubles(2 * SYMBOLS * C3PO_B), {}};
    c3po_normalize_users(block.H.data());
    for (int frames = head[2]; frames--;) {
      size_t vectors = doubles(1)[0];
      Bytes frame(vectors * C3PO_SYMBOL_BYTES);
      REQUIRE(!c3po_pack_symbols(doubles(2 * SYMBOLS * vectors).data(), vectors, frame.data()));
      block.frames.push_back(frame);
    }
    blocks.push_back(block);
  }
  return blocks;
}

static void send_symbols(const Bytes& frame) {
  s.start(frame), expected.push_back(frame.size() / C3PO_SYMBOL_BYTES);
}

// Each DMA gets its next frame as soon as it is done, with no regard for the other. A `lossy` host
// now and then skips a frame of H, cuts it short or leaves out its header, and goes back when it
// sees the flag.
static void in_order(const std::vector<Block>& blocks, bool lossy) {
  size_t next_h = 0, next_s = 0, frame = 0;
  for (; next_s < blocks.size() || !expected.empty(); tick()) {
    if (h.done() && next_h < blocks.size()) {
      int mishap = lossy ? std::rand() % 40 : -1;
      next_h += mishap == 0 && next_h + 1 < blocks.size();
      const Block& block = blocks[next_h];
      Bytes packed(C3PO_ORDERED_BYTES, 0xFF);
      REQUIRE(!c3po_prepare_ordered(block.H.data(), block.modulation, block.energy, next_h++,
                                    block.frames.size(), &channel, packed.data()));
      packed.resize(packed.size() - C3PO_H_BEAT_BYTES * (mishap == 1));
      if (mishap == 2) packed.erase(packed.begin(), packed.begin() + C3PO_HEADER_BYTES);
      h.start(packed);
    }
    while (next_s < blocks.size() && frame == blocks[next_s].frames.size()) next_s++, frame = 0;
    if (s.done() && next_s < blocks.size()) send_symbols(blocks[next_s].frames[frame++]);
    // Frames that are still on their way may be dropped too. Those that come twice do no harm.
    if (lossy && cycles % 64 == 0 && read_register(0, C3PO_STATUS) & C3PO_STATUS_BAD_H_FRAME_MASK) {
      write_register(0, C3PO_STATUS, C3PO_STATUS_BAD_H_FRAME_MASK);
      next_h = c3po_next_number(&device);
    }
  }
}

// Another process is the host. Each line is a command with two numbers, and gets a line back.
//   r OFFSET 0: read a register    w OFFSET VALUE: write one    a 0 0: arm the receive
//   s DMA BYTES: send those that follow, on H (0) or s (1)      g 0 0: get the received bytes
//   d DMA 0: let time pass, and tell whether H (0), s (1) or the receive (2) is done
static int serve() {
  char command;
  for (unsigned a, b; std::scanf(" %c %u %u", &command, &a, &b) == 3; std::fflush(stdout)) {
    Bytes bytes(command == 's' ? b : 0);
    for (uint8_t& byte : bytes) REQUIRE(std::scanf("%2hhx", &byte) == 1);
    if (command == 'r') std::printf("%u", read_register(0, a));
    if (command == 'w') write_register(0, a, b);
    if (command == 'a') phases.arm();
    if (command == 's') (a ? s : h).start(bytes);
    if (command == 'g')
      for (uint8_t byte : phases.frame) std::printf("%02x", byte);
    if (command == 'd') {
      for (int n = 0; n < 100; n++) tick();
      std::printf("%d", a == 2 ? phases.done() : (a ? s : h).done());
    }
    std::printf("\n");
  }
  return 0;
}

int main(int argc, char** argv) {
  Verilated::commandArgs(argc, argv);
  const auto blocks = read_blocks(std::fopen(argv[1], "rb"));
  const std::string host = argv[3];
  output = std::fopen(argv[2], "wb"), random_depths = std::atoi(argv[4]) < 0;
  for (Dma* dma : std::initializer_list<Dma*>{&h, &s, &phases}) {
    dma->depth = random_depths ? 0 : std::atoi(argv[4]);
    dma->most_delay = std::atoi(argv[5]), dma->stall_percent = std::atoi(argv[6]);
  }
  top = new Vtop;
  top->s_axil_awvalid = top->s_axil_wvalid = top->s_axil_arvalid = 0;
  top->s_axil_bready = top->s_axil_rready = 1, top->s_axil_wstrb = 15;
  top->aresetn = 0, tick(), top->aresetn = 1;

  if ((remote = host == "remote")) return serve();
  REQUIRE(c3po_identify(&device) == C3PO_OK);
  if (host != "bare") REQUIRE(c3po_start_ordered(&device, 1) == C3PO_OK);
  in_order(blocks, host == "lossy");
  REQUIRE(host != "bare" || !writes);

  // Then a short frame of H shows that a flag is read once.
  while (!h.empty()) tick();
  std::printf("%u", unsigned(c3po_take_flags(&device)));
  h.start(Bytes(C3PO_H_BEAT_BYTES));
  while (!h.empty()) tick();
  std::printf(" %u", unsigned(c3po_take_flags(&device)));
  std::printf(" %u %ld\n", unsigned(c3po_take_flags(&device)), last_phase - first_phase + 1);
  return std::fclose(output);
}
