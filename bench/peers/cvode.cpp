#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <algorithm>

#include "bench/peers/models.hpp"
#include "bench/peers/peers.hpp"

namespace episweep::bench {
namespace {

template <class Model>
int cvode_rates(double time, N_Vector y, N_Vector rate, void* model) {
  (*static_cast<Model*>(model))(NV_DATA_S(y), NV_DATA_S(rate), time);
  return 0;
}

int cvode_jacobian(double /*time*/, N_Vector y, N_Vector /*rate*/, SUNMatrix matrix, void* model,
                   N_Vector /*scratch*/, N_Vector /*scratch*/, N_Vector /*scratch*/) {
  std::ranges::copy(static_cast<Stiff*>(model)->jacobian(NV_DATA_S(y)), SM_DATA_D(matrix));
  return 0;
}

// BDF with the exact Jacobian if the model is stiff, else Adams with fixed-point iteration. One
// solver serves all points.
template <class Model>
Answers with_cvode(const std::vector<Point>& points, Tolerances tolerances, bool is_stiff) {
  SUNContext context = nullptr;
  SUNContext_Create(nullptr, &context);
  N_Vector y = N_VNew_Serial(Model::size, context);
  N_VConst(0, y);
  SUNMatrix matrix = SUNDenseMatrix(Model::size, Model::size, context);
  SUNLinearSolver linear = SUNLinSol_Dense(y, matrix, context);
  SUNNonlinearSolver fixed_point = SUNNonlinSol_FixedPoint(y, 0, context);
  void* solver = CVodeCreate(is_stiff ? CV_BDF : CV_ADAMS, context);
  Model model{};
  CVodeInit(solver, cvode_rates<Model>, 0, y);
  CVodeSetUserData(solver, &model);
  CVodeSStolerances(solver, tolerances.relative, tolerances.absolute);
  CVodeSetMaxNumSteps(solver, 1000000);
  if (is_stiff) {
    CVodeSetLinearSolver(solver, linear, matrix);
    CVodeSetJacFn(solver, cvode_jacobian);
  } else {
    CVodeSetNonlinearSolver(solver, fixed_point);
  }

  Answers answers;
  for (const Point& point : points) {
    model = {point.first, point.second};
    std::ranges::copy(Model::start_state, NV_DATA_S(y));
    CVodeReInit(solver, 0, y);
    double time = 0;
    const bool is_solved = CVode(solver, Model::until, y, &time, CV_NORMAL) == CV_SUCCESS;
    answers.push_back(is_solved ? Model::answer(NV_DATA_S(y)) : NAN);
  }
  CVodeFree(&solver);
  SUNNonlinSolFree(fixed_point);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(y);
  SUNContext_Free(&context);
  return answers;
}

}  // namespace

Answers pest_cvode(const std::vector<Point>& points, Tolerances tolerances) {
  return with_cvode<Pest<double>>(points, tolerances, false);
}

Answers stiff_cvode(const std::vector<Point>& points, Tolerances tolerances) {
  return with_cvode<Stiff>(points, tolerances, true);
}

}  // namespace episweep::bench
