// A SoapySDR device whose cable is a Unix socket. It sends only full buffers, at the sample rate,
// and a receiver gets their samples only if it has the transmitter's frequency and rate.
//
// Arguments: rx and tx, the sockets' paths; error, in hertz, added to the receiver's tuning; and
// slowness, by which the transmitter falls short of its rate.

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <algorithm>
#include <atomic>
#include <cmath>
#include <complex>
#include <iostream>
#include <poll.h>
#include <random>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

using namespace SoapySDR;
using Sample = std::complex<float>;
using Names = std::vector<std::string>;

constexpr size_t BUFFER_SAMPLES = 3000;  // unlike any default, so that it has to be asked for
constexpr float NOISE = 1e-3;
constexpr Sample DC_OFFSET = 0.5;  // fatal to the modem, unless the correction is on

struct Buffer {
    double freq_hz, rate_hz;
    Sample samples[BUFFER_SAMPLES];
};

static sockaddr_un address(const std::string &path) {
    sockaddr_un result{AF_UNIX, {}};
    path.copy(result.sun_path, sizeof result.sun_path - 1);
    return result;
}

class Cable : public Device {
    Kwargs args;
    int fd = socket(AF_UNIX, SOCK_DGRAM, 0);
    std::atomic<double> freq_hz[2]{}, rate_hz[2]{};  // by direction
    bool corrects_dc = false;
    Buffer outgoing, incoming;
    size_t filled = 0, unread = 0;
    std::mt19937 random{1};
    std::normal_distribution<float> noise{0, NOISE};

public:
    explicit Cable(const Kwargs &given) : args(given) {
        args.insert({{"rx", "cable"}, {"tx", "cable"}, {"error", "0"}, {"slowness", "1"}});
        std::cerr << "a driver's chatter" << std::endl;
    }

    size_t getNumChannels(int) const override { return 1; }
    Names listAntennas(int, size_t) const override { return {"A", "B"}; }
    Names listClockSources() const override { return {"internal", "external"}; }
    Range getGainRange(int, size_t) const override { return {0, 60}; }
    RangeList getFrequencyRange(int, size_t) const override { return {{70e6, 1e9}}; }
    RangeList getSampleRateRange(int, size_t) const override { return {{100e3, 4e6}}; }
    bool hasDCOffsetMode(int, size_t) const override { return true; }
    void setDCOffsetMode(int, size_t, bool on) override { corrects_dc = on; }
    void setFrequency(int way, size_t, double hz, const Kwargs &) override { freq_hz[way] = hz; }
    double getFrequency(int way, size_t) const override { return freq_hz[way]; }
    double getSampleRate(int way, size_t) const override { return rate_hz[way]; }
    void setSampleRate(int way, size_t, double hz) override {
        rate_hz[way] = 100e3 * std::floor(hz / 100e3);
    }

    size_t getStreamMTU(Stream *) const override { return BUFFER_SAMPLES; }
    int activateStream(Stream *, int, long long, size_t) override { return 0; }
    int deactivateStream(Stream *, int, long long) override { return 0; }
    Stream *setupStream(int way, const std::string &, const std::vector<size_t> &,
                        const Kwargs &) override {
        auto own = address(args.at("rx"));
        if (way == SOAPY_SDR_RX && bind(fd, (sockaddr *)&own, sizeof own))
            throw std::runtime_error("the socket is taken");
        return (Stream *)this;
    }

    int writeStream(Stream *, const void *const *from, size_t count, int &, long long,
                    long) override {
        count = std::min(count, BUFFER_SAMPLES - filled);
        std::copy_n((const Sample *)from[0], count, outgoing.samples + filled);
        filled = (filled + count) % BUFFER_SAMPLES;
        if (filled == 0) {
            outgoing.rate_hz = rate_hz[SOAPY_SDR_TX];
            usleep(1e6 * BUFFER_SAMPLES / outgoing.rate_hz * std::stod(args.at("slowness")));
            outgoing.freq_hz = freq_hz[SOAPY_SDR_TX];
            auto peer = address(args.at("tx"));
            sendto(fd, &outgoing, sizeof outgoing, 0, (sockaddr *)&peer, sizeof peer);
        }
        return count;
    }

    // Nothing flows between bursts, so a busy machine cannot tear one.
    int readStream(Stream *, void *const *to, size_t count, int &, long long &, long) override {
        if (unread == 0) {
            pollfd waiting{fd, POLLIN, 0};
            if (poll(&waiting, 1, 50) < 1) return SOAPY_SDR_TIMEOUT;
            recv(fd, &incoming, sizeof incoming, 0);
            unread = BUFFER_SAMPLES;
        }
        float alike = incoming.freq_hz == freq_hz[SOAPY_SDR_RX] + std::stod(args.at("error")) &&
                      incoming.rate_hz == rate_hz[SOAPY_SDR_RX];
        count = std::min(count, unread);
        std::generate_n((Sample *)to[0], count, [&] {
            return alike * incoming.samples[BUFFER_SAMPLES - unread--] +
                   Sample(noise(random), noise(random)) + (corrects_dc ? 0 : DC_OFFSET);
        });
        return count;
    }
};

static Registry registration(
    "cable", [](const Kwargs &args) { return KwargsList{args}; },
    [](const Kwargs &args) -> Device * { return new Cable(args); }, SOAPY_SDR_ABI_VERSION);
