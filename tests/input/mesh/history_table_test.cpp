#include "mesh/history_table.hpp"

#include "input/mesh/mesh_files.hpp"

namespace shardwave {
namespace {

using PressureTables = MeshFiles;

struct Table {
  const char* text;
  HistoryColumns columns{};
};

/// Each table is a pressure that falls from 1 MPa to 0 in 2 ms.
TEST_F(PressureTables, AreReadAsTheyAreSaved) {
  for (const auto& [text, columns] : std::initializer_list<Table>{
           {"0,1e6\n0.002,0\n"},
           {"time,pressure\n0,1e6\n0.002,0\n"},
           {"time,wall.overpressure\n0,1e6\n0.002,0\n"},
           {"time,p_bar.overpressure\n0,1e6\n0.002,0\n"},
           {"Day 2: a design load of 145 psi for 2 ms\ntime,pressure\n0,1e6\n0.002,0\n"},
           {"Shot 4\n0 1e6\n0.002 0\n"},
           {",Time (ms),,Pressure (kPa)\n,0,,1000\n,2,,0\n"},
           {"time,pressure_front\n0,1e6\n0.002,0\n"},
           {"time,north_pier,south_pier\n0,5,1e6\n0.002,5,0\n", {"south_pier", {}, {}}},
           {"time,1,2\n0,5,1e6\n0.002,5,0\n", {"2", {}, {}}},
           // Units, wherever a heading has them.
           {"Time (ms),P_kPa_1\n0,1000\n2,0\n"},
           {"time_ms,pressure_barg\n0,10\n2,0\n"},
           {"TIME [MS],PRESSURE [KPA]\n0,1000\n2,0\n"},
           {"t/ms,p/(N/mm^2)\n0,1\n2,0\n"},
           {"time_ms,p_kN_m2\n0,1000\n2,0\n"},
           {"TimeMs,PressureKPa\n0,1000\n2,0\n"},
           {"time in ms,pressure at wall in kPa\n0,1000\n2,0\n"},
           {"Time (ms),Pressure (front) [kPa]\n0,1000\n2,0\n"},
           {"Time (ms),Pressure (kPa) (gauge 2)\n0,1000\n2,0\n"},
           {"Time (ms),\"Pressure (kPa, gauge)\"\n0,1000\n2,0\n"},
           {"Time (µs),Pressure (bar(g))\n0,10\n2000,0\n"},
           {"Time,Pressure\nms,kPa\n0,1000\n2,0\n"},
           {"Time,Pressure\n(ms),(kPa)\n0,1000\n2,0\n"},
           {"Time (ms),Pressure (V)\n0,2\n2,0\n", {"", {}, 5e5}},
           {"Time (ms)  Reflected pressure (kPa)\n0 1000\n2 0\n"},
           {"# time_ms, p_kPa\n0 1000\n2 0\n"},
           // Sample numbers, and other columns.
           {"Sample,Time (ms),Pressure (kPa)\n0,0,1000\n1,2,0\n"},
           {",time_ms,p_kPa\n0,0,1000\n1,2,0\n"},
           {"#,t (ms),p (kPa)\n1,0,1000\n2,2,0\n"},
           {"Sample,Pressure (kPa)\n0,1000\n4,0\n", {"", 5e-4, {}}},
           {"Pressure (kPa),Time (ms)\n1000,0\n0,2\n"},
           {"Shot,Date,Time (ms),Pressure (kPa)\nA,2024-05-01,0,1000\nA,2024-05-01,2,0\n"},
           {"Time (ms),Pressure (kPa),Impulse (kPa ms)\n0,1000,0\n2,0,1000\n"},
           // Titles and remarks.
           {"2024 series, shot 4\nRate,1000\nTime (ms),Pressure (kPa)\n0,1000\n2,0\n"},
           {"# A peak of 145 psi, or so\nt (ms),p (kPa)\n# Gauge 2, front\n0,1000\n2,0\n"},
           {"Time (ms)\tPressure (kPa)\tNote\n0\t1000\tarrival, front; 1\n2\t0\n"},
           {"Time (ms),Pressure (kPa),Note\n0,1000,\n2,0,end\n"},
           {"t (ms),p (kPa)\n0,1000 # peak\n2,0,the end\n"},
           {"t (ms)\tp (kPa)\n0,0\t1000,0\n2,0\t0,0\n"},
           // Several clocks.
           {"t1 (ms),p1 (kPa),t2 (us),p2 (kPa)\n0,5,0,1000\n1,5,2000,0\n3,0,,\n", {"p2", {}, {}}},
           {"t1 (ms),p1 (kPa),t2 (ms),p2 (kPa)\n0,1000,0,5\n2,0,1,5\n,,3,0\n", {"p1", {}, {}}},
           {"t (s),t (ms),p (kPa)\n0,0,1000\n0.002,2,0\n"},
           {"time (ms),p1 (kPa),T,p2 (kPa)\n0,5,293,1000\n2,5,300,0\n", {"p2", {}, {}}}}) {
    SCOPED_TRACE(text);
    PressureHistory history;
    EXPECT_NO_THROW(history = read_history_table(write("p.csv", text), columns));
    EXPECT_EQ(history.times, (std::vector{0.0, 0.002}));
    EXPECT_EQ(history.values, (std::vector{1e6, 0.0}));
  }
}

TEST_F(PressureTables, AreRefusedWithTheLineAndTheCauseWhereInDoubt) {
  for (const auto& [table, cause] : std::initializer_list<std::pair<Table, const char*>>{
           {{"t (ms),Pressure (psia)\n0,160\n2,14.7\n"},
            ":1: the column \"Pressure (psia)\" is an absolute"},
           {{"t (ms),p_abs_kPa\n0,1100\n2,100\n", {"", {}, 1e3}}, "is an absolute pressure"},
           {{"t,p\nms,bar(a)\n0,11\n2,1\n"}, "is an absolute pressure"},
           {{"time,a.pressure,a.density\n0,2e5,2\n1,1e5,1\n", {"a.pressure", {}, {}}},
            "is an absolute pressure"},
           {{"time_ms,pressure_zorg\n0,1\n2,0\n"}, ":1: the heading's unit is \"zorg\""},
           {{"time_ticks,pressure_kPa\n0,1\n2,0\n"}, "the heading's unit is \"ticks\""},
           {{"time_ms,gauge1_volts\n0,1\n2,0\n"}, "the heading's unit is \"volts\""},
           {{"time,bar_pressure\n0,1\n2,0\n"}, "the heading's unit is \"bar\""},
           {{"time,p\n0 ms,1 kPa\n2 ms,0 kPa\n"}, ":3: expected a time and a pressure"},
           {{"time,p_mpa\n0,1\n2,0\n"}, "the heading's unit is \"mpa\""},
           {{"time,p (V)\n0,1\n2,0\n"}, "the heading's unit is \"V\""},
           {{"Время, мс;Давление, кПа\n0;1\n2;0\n"}, "the heading's unit is \"мс\""},
           {{"time,p\nms,zorg\n0,1\n2,0\n"}, ":2: the heading's unit is \"zorg\""},
           {{"time,p\nticks,zorg\n0,1\n2,0\n"}, ":2: the heading's unit is \"ticks\""},
           {{"time,p (Pa x1000)\n0,1\n2,0\n"}, "the heading's unit is \"Pa x1000\""},
           {{"time,p (10^5 Pa)\n0,1\n2,0\n"}, "the heading's unit is \"10^5 Pa\""},
           {{"time,I (kPa ms)\n0,1\n2,0\n"}, "the heading's unit is \"kPa ms\""},
           {{"time,impulse_kPa\n0,1\n2,0\n"}, "is no pressure"},
           {{"# All pressures are in psi\n0,1\n2,0\n"}, ":1: this line mentions \"psi\""},
           {{"0 1 kPa\n2 0 kPa\n"}, ":1: the line says \"kPa\""},
           {{"t (ms),p (kPa)\nn/a,1000\n1,500\n2,0\n"}, ":2: \"n/a,1000\" has a number"},
           {{"t (ms),p (kPa)\n0,n/a\n1,500\n2,0\n"}, ":2: \"0,n/a\" has a number"},
           {{"t (ms),p (kPa)\n0,\n1,500\n2,0\n"}, ":2: \"0,\" has a number"},
           {{"t (ms),p (kPa)\n0 ms,1000\n1,500\n2,0\n"}, ":2: \"0 ms,1000\" has a number"},
           {{"t (ms),p (kPa)\n0 ms,1000 kPa\n1,500\n2,0\n"}, ":2: \"0 ms,1000 kPa\" has a number"},
           {{"t (ms),p (kPa)\n#N/A,1000\n1,500\n2,0\n"}, ":2: \"#N/A,1000\" has a number"},
           {{"nan,1000\n1,500\n2,0\n"}, ":1: \"nan,1000\" has a number"},
           {{"t,p\n0,0\n0,5,1000\n"}, ":3: the line has 3 values"},
           {{"t,p\n1,0,1000\n2,2,0\n"}, ":2: the line has 3 values"},
           {{"Sample,p (kPa)\n0,1000\n1,0\n"}, "counts samples"},
           {{"p1,t1,p2,t2\n5,0,1,0\n0,1,0,2\n", {"p2", {}, {}}},
            ":3: columns 2 and 4 are both times"},
           {{"t1,t2,p1,p2\n0,0,5,1\n1,2,0,0\n", {"p2", {}, {}}},
            ":3: columns 1 and 2 are both times"},
           {{"t,p,t,p\n0,5,0,1\n1,0,2,0\n", {"p", {}, {}}}, "several columns are headed \"p\""}}) {
    const auto read_table = [&, &given = table] {
      read_history_table(write("p.csv", given.text), given.columns);
    };
    EXPECT_PRED2(mentions, input_error_of(read_table), cause) << table.text;
  }
}

}  // namespace
}  // namespace shardwave
