//! `math.h`. The crate `libm` gives the same digits on every computer.

use super::{Answer, Code};
use crate::value::Value;

pub(super) fn find(name: &str) -> Option<Code> {
    Some(match name {
        "sqrt" => |_, a| of_one(a, libm::sqrt),
        "cbrt" => |_, a| of_one(a, libm::cbrt),
        "exp" => |_, a| of_one(a, libm::exp),
        "exp2" => |_, a| of_one(a, libm::exp2),
        "log" => |_, a| of_one(a, libm::log),
        "log2" => |_, a| of_one(a, libm::log2),
        "log10" => |_, a| of_one(a, libm::log10),
        "sin" => |_, a| of_one(a, libm::sin),
        "cos" => |_, a| of_one(a, libm::cos),
        "tan" => |_, a| of_one(a, libm::tan),
        "asin" => |_, a| of_one(a, libm::asin),
        "acos" => |_, a| of_one(a, libm::acos),
        "atan" => |_, a| of_one(a, libm::atan),
        "sinh" => |_, a| of_one(a, libm::sinh),
        "cosh" => |_, a| of_one(a, libm::cosh),
        "tanh" => |_, a| of_one(a, libm::tanh),
        "fabs" | "fabsf" => |_, a| of_one(a, f64::abs),
        "floor" | "floorf" => |_, a| of_one(a, libm::floor),
        "ceil" | "ceilf" => |_, a| of_one(a, libm::ceil),
        "round" | "roundf" => |_, a| of_one(a, libm::round),
        "trunc" => |_, a| of_one(a, libm::trunc),
        "pow" => |_, a| of_two(a, libm::pow),
        "atan2" => |_, a| of_two(a, libm::atan2),
        "hypot" => |_, a| of_two(a, libm::hypot),
        "fmod" => |_, a| of_two(a, libm::fmod),
        "fmin" => |_, a| of_two(a, libm::fmin),
        "fmax" => |_, a| of_two(a, libm::fmax),
        "copysign" => |_, a| of_two(a, f64::copysign),
        "sqrtf" => |_, a| Ok(Value::float(libm::sqrt(real(a[0])) as f32).bits),
        "powf" => |_, a| Ok(Value::float(libm::pow(real(a[0]), real(a[1])) as f32).bits),
        "fma" => |_, a| Ok(libm::fma(real(a[0]), real(a[1]), real(a[2])).to_bits()),
        "ldexp" => |_, a| Ok(libm::ldexp(real(a[0]), a[1].bits as i32).to_bits()),
        "lround" => |_, a| Ok(libm::round(real(a[0])) as i64 as u64),
        "isnan" => |_, a| Ok(real(a[0]).is_nan().into()),
        "isinf" => {
            |_, a| Ok(if real(a[0]).is_infinite() { real(a[0]).signum() as i64 as u64 } else { 0 })
        }
        "isfinite" => |_, a| Ok(real(a[0]).is_finite().into()),
        "modf" => |machine, a| {
            let (fraction, whole) = libm::modf(real(a[0]));
            machine.memory.write(a[1].bits, Value::double(whole))?;
            Ok(fraction.to_bits())
        },
        _ => return None,
    })
}

fn real(argument: Value) -> f64 {
    f64::from_bits(argument.bits)
}

fn of_one(arguments: &[Value], function: fn(f64) -> f64) -> Answer {
    Ok(function(real(arguments[0])).to_bits())
}

fn of_two(arguments: &[Value], function: fn(f64, f64) -> f64) -> Answer {
    Ok(function(real(arguments[0]), real(arguments[1])).to_bits())
}
